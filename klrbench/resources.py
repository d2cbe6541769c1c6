"""Files that ship with the package, and code that its configs name."""

from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from klrbench.errors import InputError


def shipped(name: str) -> Path:
    """A top-level folder of the checkout, which a wheel carries inside the package."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name


def import_named(option: str, path: str) -> Any:
    try:
        return resolve_name(path)
    except (ImportError, AttributeError, ValueError) as error:
        raise InputError(f"Cannot import {option}={path}: {error}") from error

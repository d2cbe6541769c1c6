"""Files that ship with the package, and code that its configs name."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from klrbench.errors import InputError


def shipped(name: str) -> Path:
    """A top-level folder of the checkout, which a wheel carries inside the package."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


def import_named(option: str, path: str) -> Any:
    try:
        with explaining_libraries():
            return resolve_name(path)
    except InputError:
        raise
    except (ImportError, AttributeError, ValueError) as error:
        raise InputError(f"Cannot import {option}={path}: {error}") from error


@contextmanager
def explaining_libraries() -> Iterator[None]:
    """Around an import of XGBoost or LightGBM, whose builds for macOS need OpenMP."""
    try:
        yield
    except (OSError, ValueError) as error:
        if "libomp" not in str(error) or isinstance(error, InputError):
            raise
        raise InputError(
            "This model's library cannot load OpenMP. On a Mac, run: brew install libomp"
        ) from error

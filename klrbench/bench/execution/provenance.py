"""What a result was computed with: code, libraries and machine."""

import ast
import hashlib
import platform
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import metadata
from importlib.machinery import PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path

import psutil

from klrbench.versions import SOURCE_DIGEST, __version__, libraries


def code_version() -> str:
    """The release, and a digest of all source that can change a number."""
    return f"{__version__}+{SOURCE_DIGEST}"


def versions(outside_code: Iterable[str] = ()) -> dict[str, str]:
    """List the versions in use, with each module of `outside_code` and all that it imports.

    An installed library counts by its version, and any other module by a digest of its source.
    """
    found = {"klrbench": code_version(), "python": platform.python_version()} | libraries()
    waiting, seen = [name.replace(":", ".") for name in outside_code], set()
    while waiting:
        name = waiting.pop()
        top = name.partition(".")[0]
        if name in seen or top == "klrbench" or top in sys.stdlib_module_names:
            continue
        seen.add(name)
        for module, path in _source_files(name):
            if {"site-packages", "dist-packages"} & set(path.parts) and top in _distributions():
                found |= {owner: metadata.version(owner) for owner in _distributions()[top]}
                break
            found[module] = hashlib.sha256(path.read_bytes()).hexdigest()[:12]
            waiting += _imports(module, path)
    return found


_distributions = cache(metadata.packages_distributions)


def _source_files(name: str) -> Iterator[tuple[str, Path]]:
    """Give each package and module along a dotted name, found without importing it."""
    top, *rest = name.split(".")
    try:
        spec = find_spec(top)
    except (ImportError, ValueError):
        return
    while spec is not None:
        if spec.origin and Path(spec.origin).is_file():
            yield spec.name, Path(spec.origin)
        if not rest or not spec.submodule_search_locations:
            return
        spec = PathFinder.find_spec(f"{spec.name}.{rest.pop(0)}", spec.submodule_search_locations)


def _imports(module: str, path: Path) -> list[str]:
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    names = []
    try:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), package)
                names += [f"{source}.{alias.name}" for alias in node.names]
    except (SyntaxError, ValueError, ImportError):
        pass  # a compiled module, or one whose own import will say what is wrong
    return names


def machine() -> str:
    cpu, listing = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    if listing.is_file():
        text = listing.read_text()
        names = (line for line in text.splitlines() if line.startswith("model name"))
        cpu = next(names, cpu).split(":")[-1].strip() + " with AVX-512" * ("avx512f" in text)
    return f"{cpu}, {psutil.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB"

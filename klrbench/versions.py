"""The code and the libraries that a number depends on."""

import hashlib
import re
from functools import cache
from importlib import metadata
from pathlib import Path

__version__ = "0.1.0"

_PACKAGES = ["numpy", "scipy", "scikit-learn", "numba", "pandas", "biogeme", "jax", "hyperopt"]
_PACKAGES += ["xgboost", "xgboost-cpu"]
_NOT_NUMERICAL = ("api/", "bench/report/", "cli.py", "conf/")
# A comment after code counts only if no quotation mark follows, which could end a string.
_PROSE = re.compile(rb'(?:\A|^ +)"{3}.*?"{3}|^ *#[^\r\n]*|  # [^\r\n"\']*(?=\r?$)', re.M | re.S)


def without_prose(source: bytes) -> bytes:
    """Take out docstrings, comments and blank lines. A parser would slow every import."""
    lines = _PROSE.sub(b"", source).splitlines()
    return b"\n".join(line for line in lines if line.strip())


def _source_digest() -> str:
    """It is the same on every platform, and whatever the prose says."""
    package, sha = Path(__file__).resolve().parent, hashlib.sha256()
    for parts in sorted(path.relative_to(package).parts for path in package.rglob("*.py")):
        if not "/".join(parts).startswith(_NOT_NUMERICAL):
            sha.update(without_prose(package.joinpath(*parts).read_bytes()))
    return sha.hexdigest()[:12]


# Taken on import: a worker may outlive a change to the files that it loaded.
SOURCE_DIGEST = _source_digest()


@cache
def libraries() -> dict[str, str]:
    return {
        name.removesuffix("-cpu"): distribution.version
        for name in _PACKAGES
        for distribution in metadata.distributions(name=name)
    }

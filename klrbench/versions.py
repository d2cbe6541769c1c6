"""The code and the libraries that a number depends on."""

import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path

__version__ = "0.1.0"

_PACKAGES = ["numpy", "scipy", "scikit-learn", "numba", "pandas", "biogeme", "jax", "hyperopt"]
_PACKAGES += ["xgboost", "xgboost-cpu"]
_NOT_NUMERICAL = ("api/", "bench/report/", "cli.py", "conf/")


def _source_digest() -> str:
    """The same on every platform, whatever its line ends."""
    package, sha = Path(__file__).resolve().parent, hashlib.sha256()
    for parts in sorted(path.relative_to(package).parts for path in package.rglob("*.py")):
        if not "/".join(parts).startswith(_NOT_NUMERICAL):
            sha.update(package.joinpath(*parts).read_bytes().replace(b"\r\n", b"\n"))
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

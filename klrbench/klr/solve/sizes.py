"""How large the preconditioner's sketches and factors are."""

from klrbench.klr.solve.basis import Basis

MAX_WHOLE_HESSIAN = 4096  # coefficients
SMALL_HESSIAN = 1024  # up to which utilities by alternative start with the whole Hessian
_BUCKETS_PER_COEFFICIENT = (3, 5)  # the fewest and the most
_BUCKETS_PER_ROOT_ROW = 9
_MIN_BUCKETS = 1024
SKETCH_BYTES = 52_000_000
_BLOCK_BUFFERS = 90_000_000


def bucket_count(size: int, n_rows: int) -> int:
    """More buckets save iterations, which are worth more the more rows each reads."""
    fewest, most = (multiple * size for multiple in _BUCKETS_PER_COEFFICIENT)
    balanced = int(_BUCKETS_PER_ROOT_ROW * n_rows**0.5)
    return max(_MIN_BUCKETS, fewest, min(balanced, most))


def working_bytes(basis: Basis, itemsize: int, n_rows: int) -> int:
    """What the solver needs beside the kernel values, on its usual path."""
    ranks = basis.layout.ranks
    whole = not basis.one_kernel and basis.size <= SMALL_HESSIAN
    size = basis.size if whole else int(ranks.max())
    factors = itemsize * (size**2 if whole else basis.n_alternatives * size**2)
    sketch = max(SKETCH_BYTES, (1 + whole) * itemsize * bucket_count(size, n_rows) * size)
    return factors + sketch + 4 * 8 * size**2 + _BLOCK_BUFFERS

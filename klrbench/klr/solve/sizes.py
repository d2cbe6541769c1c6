"""How large the preconditioner's sketches and factors are."""

from klrbench.klr.solve.basis import Basis

MAX_WHOLE_HESSIAN = 4096  # coefficients
BUCKETS_PER_COEFFICIENT = 5
_MIN_BUCKETS = 1024
SKETCH_BYTES = 42_000_000
_BLOCK_BUFFERS = 100_000_000


def bucket_count(size: int) -> int:
    return max(_MIN_BUCKETS, BUCKETS_PER_COEFFICIENT * size)


def working_bytes(basis: Basis, itemsize: int) -> int:
    """What the solver needs beside the kernel values, on its usual path."""
    ranks = basis.layout.ranks
    whole = not basis.shared and basis.size <= MAX_WHOLE_HESSIAN
    size = basis.size if whole else int(ranks.max())
    factors = itemsize * (size**2 if whole else int((ranks**2).sum()))
    sketch = max(SKETCH_BYTES, (1 + whole) * itemsize * bucket_count(size) * size)
    return factors + sketch + 4 * 8 * size**2 + _BLOCK_BUFFERS

"""Released `loader:` paths."""

from klrbench.datasets.named.described import lpmc, shipped_with_biogeme

__all__ = ["lpmc", "shipped_with_biogeme"]

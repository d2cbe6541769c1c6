"""Fitting `NystromKLR` to rows that one process cannot hold."""

from klrbench.scale.fitting import fit_on_cluster, fit_parquet

__all__ = ["fit_on_cluster", "fit_parquet"]

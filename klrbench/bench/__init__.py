"""The benchmark: overrides, cached cells, experiments and their report."""

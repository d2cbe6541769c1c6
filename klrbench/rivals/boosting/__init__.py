"""Gradient boosting: what its libraries share, and the two that are an optional extra."""

"""A released address of the warped network."""

from klrbench.rivals.warped_mlp import WarpedMLP

__all__ = ["WarpedMLP"]

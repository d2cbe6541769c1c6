"""The choices that make AdaptiveKLR what it is. scripts/design_adaptive.py compares them."""

from dataclasses import dataclass

from klrbench.klr.kernels import RBF, StationaryKernel


@dataclass(frozen=True)
class Design:
    kernel: type[StationaryKernel] = RBF
    most_folds: int = 3  # of five, that a small survey validates on
    joined: int = 2  # how many small models give the final fit its metric
    design_effects: bool = True  # whether validation allows for repeated answers

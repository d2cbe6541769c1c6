"""The choices that make AdaptiveKLR what it is. scripts/design_adaptive.py compares them."""

from dataclasses import dataclass

from klrbench.klr.kernels import RBF, StationaryKernel


@dataclass(frozen=True)
class AdaptiveDesign:
    kernel: type[StationaryKernel] = RBF
    most_folds: int = 3  # of five, that a small survey validates on
    contrast_rows: float = 3000  # past this many rows, contrasts start with less relevance

"""One class for each kernel. To add your own, subclass `StationaryKernel` or `Kernel`."""

from klrbench.klr.kernels.base import Kernel
from klrbench.klr.kernels.linear import Linear
from klrbench.klr.kernels.stationary import RBF, Matern32, Matern52, StationaryKernel

__all__ = ["RBF", "Kernel", "Linear", "Matern32", "Matern52", "StationaryKernel"]

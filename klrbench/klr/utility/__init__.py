"""A utility model that keeps its signs: monotone curves, with tastes and constants from kernels."""

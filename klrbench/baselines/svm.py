"""A released address of the SVM."""

from klrbench.rivals.svm import PairwiseSVM

__all__ = ["PairwiseSVM"]

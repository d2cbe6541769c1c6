"""A released address of the classifiers' base, and of its warning."""

from klrbench.core.classifier import UnmaskedScoringWarning, UtilityClassifier

__all__ = ["UnmaskedScoringWarning", "UtilityClassifier"]

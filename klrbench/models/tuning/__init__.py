"""Hyperparameter searches, on folds of the training rows."""

"""Fitting any model to a survey, and asking the fitted model questions."""

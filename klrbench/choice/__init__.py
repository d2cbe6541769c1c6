"""Metrics and behavioural indicators, for any fitted model."""

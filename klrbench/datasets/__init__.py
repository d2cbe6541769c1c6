"""Simulated surveys, for examples and tests."""

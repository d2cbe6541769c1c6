"""Choosing landmarks."""

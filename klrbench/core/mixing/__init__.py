"""Tastes that differ between people: the likelihood of whole people, and averages over tastes."""

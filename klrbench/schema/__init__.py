"""Frozen, typed cells, searches and records, checked once as overrides and files come in."""

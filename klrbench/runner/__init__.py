"""Composing cells, running them, tuning, and keeping their records."""

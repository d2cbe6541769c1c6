"""Surveys: download, read, encode, split."""

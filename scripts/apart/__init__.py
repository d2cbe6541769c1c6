"""Peers that need an environment of their own. Each prints one line of JSON."""

"""Hydra finds a packaged config root only if it is a package."""

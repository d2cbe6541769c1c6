"""The stored form of cells and their results."""

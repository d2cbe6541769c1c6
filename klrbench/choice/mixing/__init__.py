"""How tastes differ between people: not at all, by class, or continuously."""

"""From a table and its description to choice situations."""

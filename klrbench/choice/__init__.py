"""One engine for every utility model: a utility, its errors, and a mixing of tastes."""

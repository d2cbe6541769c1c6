"""The formulas of `keep` and `derive`."""

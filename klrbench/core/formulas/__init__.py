"""The formulas that users write: parsed and interpreted here, and never run as Python."""

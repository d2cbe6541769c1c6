"""The random part of utility: what turns utilities into probabilities."""

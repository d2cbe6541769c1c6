"""Writing a fitted logit for other programs."""

"""What a fitted logit is missing, and what it could do without."""

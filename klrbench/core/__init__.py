"""What the estimators share: rows, terms, nests, probabilities and the compiled runtime."""

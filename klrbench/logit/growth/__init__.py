"""Growing a written logit: candidate changes, their tests, and the choice of a size."""

"""One adapter for each family of models: the only way that the runner reaches an estimator."""

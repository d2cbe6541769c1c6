"""The machine-learning models that kernel logistic regression is compared with."""

"""The public surveys: where they are found, and what is special in reading them."""

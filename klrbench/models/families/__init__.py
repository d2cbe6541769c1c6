"""One adapter for each family of models. The registry finds every module here."""

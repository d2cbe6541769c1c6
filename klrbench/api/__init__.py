"""The Python interface to a whole study: a survey, its fitted models and their indicators."""

"""The systematic part of utility, as a function of parameters and columns."""

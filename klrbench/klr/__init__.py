"""The mathematics of kernel logistic regression. Arrays in, arrays out: no files, no printing."""

"""KLR on a learned kernel: monotone warps, a metric, and the estimator that joins them."""

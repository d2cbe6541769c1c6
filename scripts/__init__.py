"""Speed and scale benchmarks. `make bench` runs them."""

"""Speed, memory and accuracy on real data. `make benchmark` runs them; docs/benchmarks.md reports."""

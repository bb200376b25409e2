"""Speed, memory and accuracy. `make benchmark` runs them; docs/benchmarks.md reports."""

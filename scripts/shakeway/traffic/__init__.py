"""Traffic assignment and the performance of a damaged network."""

"""From medians to spatially correlated ground-motion maps."""

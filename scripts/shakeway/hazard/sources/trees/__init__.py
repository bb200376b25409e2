"""Logic trees: alternative sources and ground-motion models, with their weights."""

"""Published data sets: retrieval and import."""

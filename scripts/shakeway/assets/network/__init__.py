"""Road networks and demand."""

"""What is at risk: sites, bridges and roads, and the published data sets of them."""

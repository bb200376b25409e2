"""Sites, ruptures, medians and the exact hazard."""

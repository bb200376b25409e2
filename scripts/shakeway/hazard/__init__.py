"""From sources, or an OpenSHA export, to medians and the exact hazard."""

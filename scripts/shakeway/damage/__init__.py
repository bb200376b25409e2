"""From maps to ground failure, damaged bridges and roads, and closed links."""

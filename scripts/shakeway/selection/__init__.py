"""The choice of a small, re-weighted subset of the maps."""

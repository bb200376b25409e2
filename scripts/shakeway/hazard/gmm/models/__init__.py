"""A file for each ground-motion model, named after it, that defines `MODEL`."""

"""Ground-motion maps: how many, their simulation, and their storage."""

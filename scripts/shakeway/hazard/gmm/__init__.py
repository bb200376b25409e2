"""Ground-motion models: ln Y = ln median + tau eta + phi eps."""

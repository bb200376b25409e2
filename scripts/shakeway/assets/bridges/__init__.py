"""Bridges: their inventory, their fragilities and the links that they carry."""

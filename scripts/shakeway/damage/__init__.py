"""Bridges, their damage, and the links that it closes."""

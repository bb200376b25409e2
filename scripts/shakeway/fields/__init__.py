"""Correlated standard normal fields."""

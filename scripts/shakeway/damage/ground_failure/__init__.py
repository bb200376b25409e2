"""Permanent displacement and strain of the ground."""

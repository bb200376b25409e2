"""Checking a study's inputs before anything is computed."""

"""Risk curves and their uncertainty."""

"""What every stage builds on, whatever its subject."""

"""The study file: its settings, how it is read, and the check of its inputs."""

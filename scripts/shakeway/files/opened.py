"""The user's files that this process has opened, for the record of what was really read."""

from pathlib import Path

opened: set[Path] = set()

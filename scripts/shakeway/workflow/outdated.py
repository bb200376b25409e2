"""The folder outdated/, where results wait until they are made again or found to hold still."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

OUTDATED = "outdated"
# Results that someone else has changed are never removed.
ALTERED = f"{OUTDATED}/altered"


def move(names: Iterable[str], origin: Path, destination: Path) -> list[str]:
    """Those that there are, which it returns."""
    moved = [name for name in dict.fromkeys(names) if _is_file_in(origin, name)]
    for name in moved:
        (destination / name).parent.mkdir(parents=True, exist_ok=True)
        (origin / name).replace(destination / name)
    return moved


def discard(names: Iterable[str], folder: Path) -> None:
    for name in names:
        if _is_file_in(folder, name):
            (folder / name).unlink()


def remove_emptied_folders(names: Iterable[str], folder: Path) -> None:
    """Not while jobs run, as they make folders before they fill them."""
    parents = {parent for name in names for parent in Path(name).parents[:-1]}
    for parent in sorted(parents, reverse=True):
        with suppress(OSError):
            (folder / parent).rmdir()


def remove_empty_folders(top: Path) -> None:
    for folder, _, _ in os.walk(top, topdown=False):
        with suppress(OSError):
            Path(folder).rmdir()


def _is_file_in(folder: Path, name: str) -> bool:
    """A receipt can have come from anyone, so its names must not lead elsewhere."""
    path = Path(name)
    return not path.anchor and ".." not in path.parts and (folder / path).is_file()

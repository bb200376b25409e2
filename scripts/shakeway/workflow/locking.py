"""One run at a time for each study.

Snakemake's own lock outlives a killed run. The system lets go of this one with its process.
"""

import fcntl
import os
from pathlib import Path

from shakeway.base.errors import InputError
from shakeway.workflow.staging import remove_leftovers

# Set while `shakeway run` holds the lock, so that the Snakefile does not ask for it too.
LOCK_IS_HELD = "SHAKEWAY_HOLDS_LOCK"


def lock_unless_held(root: Path) -> None:
    if LOCK_IS_HELD not in os.environ:
        lock_results(root)


def lock_results(root: Path) -> int:
    """The lock lasts while the returned descriptor, or a copy in a child, is open."""
    (root / "work").mkdir(parents=True, exist_ok=True)
    descriptor = os.open(root / "work" / "lock", os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError as error:
        os.close(descriptor)
        raise InputError(
            f"{root}: another run is writing here. Wait for it, or stop it."
        ) from error
    except OSError:  # Some cluster file systems have no locks.
        return descriptor
    remove_leftovers(root)
    return descriptor

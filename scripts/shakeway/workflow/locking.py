"""One run at a time for each study.

Snakemake's own lock outlives a killed run. The system lets go of this one with its process.
"""

import errno
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from shakeway.base.errors import InputError


def lock_results(root: Path, name: str = "lock") -> BaseFileLock:
    """It holds until it is released or forgotten."""
    (root / "work").mkdir(parents=True, exist_ok=True)
    lock = FileLock(root / "work" / name, thread_local=False)
    try:
        with suppress(NotImplementedError):  # Some cluster file systems have no locks.
            lock.acquire(blocking=False)
    except Timeout as error:
        raise InputError(
            f"{root}: another run is writing here. Wait for it, or stop it."
        ) from error
    except OSError as error:
        if error.errno not in (errno.ENOLCK, errno.EOPNOTSUPP):
            raise
    return lock

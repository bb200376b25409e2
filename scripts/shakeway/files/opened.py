"""The user's files that this process has opened, for the record of what was really read."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from shakeway.files.accounts import keeping_accounts

opened: set[Path] = set()


@contextmanager
def off_the_record() -> Iterator[None]:
    """For a look into a file that only tells what it is."""
    before = set(opened)
    try:
        with keeping_accounts({}):
            yield
    finally:
        opened.intersection_update(before)

"""Messages, on the screen and in a job's log."""

import logging
import sys
from collections.abc import Collection

from shakeway.base.errors import ERROR_MARK, WARNING_MARK


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        mark = {logging.WARNING: WARNING_MARK, logging.ERROR: ERROR_MARK}.get(record.levelno, "  ")
        return mark + super().format(record)


class Warnings(logging.Handler):
    """Keeps those that it hears."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: dict[str, None] = {}

    def emit(self, record: logging.LogRecord) -> None:
        self.messages[record.getMessage()] = None


def start_logging(*handlers: logging.Handler, said: Collection[str] = ()) -> None:
    """What has been `said` already goes only to the handlers."""
    log, console = logging.getLogger("shakeway"), logging.StreamHandler(sys.stderr)
    console.addFilter(lambda record: record.getMessage() not in said)
    log.setLevel(logging.INFO)
    log.propagate, logging.raiseExceptions = False, False  # A full disk takes no log.
    log.handlers = [console, *handlers]
    for handler in log.handlers:
        handler.setFormatter(_Formatter())

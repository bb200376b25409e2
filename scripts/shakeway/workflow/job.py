"""Runs a rule's script: arguments by name, logging, threads, and errors without tracebacks."""

import atexit
import errno
import gc
import inspect
import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_type_hints

from pydantic import TypeAdapter
from threadpoolctl import threadpool_limits

from shakeway.errors import ERROR_MARK, InputError

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_log = logging.getLogger("shakeway")


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        mark = {logging.WARNING: "Warning: ", logging.ERROR: ERROR_MARK}.get(record.levelno, "  ")
        return mark + super().format(record)


def start_logging(*handlers: logging.Handler) -> None:
    _log.setLevel(logging.INFO)
    _log.propagate = False
    _log.handlers = [logging.StreamHandler(sys.stderr), *handlers]
    for handler in _log.handlers:
        handler.setFormatter(_Formatter())


def run_job(main: Callable[..., None]) -> None:
    """Call `main` with the rule's inputs, outputs, params and threads that it names.

    Each is converted to the type that `main` declares. An input that the rule gives as an empty
    list is None, unless a list is declared.
    """
    job = main.__globals__["snakemake"]
    # Sweeping the libraries' objects again and again only slows a short job down.
    gc.freeze()
    atexit.register(gc.freeze)
    start_logging(logging.FileHandler(job.log[0], "w", encoding="utf-8"))
    # A job's threads go to shakeway.parallel. BLAS sums in another order on each number of threads.
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
    threadpool_limits(1)
    try:
        main(**_arguments(main, job))
    except InputError as error:
        _stop(str(error))
    except MemoryError:
        _stop(f"{job.rule} ran out of memory. Use fewer sites or ruptures, or a larger machine.")
    except Exception as error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            _stop(f"{Path(job.log[0]).parent}: the disk is full. Free some space and run again.")
        _log.exception(f"{job.rule} failed, which is a fault in Shakeway. Please report it.")
        sys.exit(1)


def _stop(message: str) -> None:
    _log.error(message)
    sys.exit(1)


def _arguments(main: Callable[..., None], job: Any) -> dict[str, Any]:
    files = dict(job.input.items()) | dict(job.output.items())
    offered = (
        files | dict(job.params.items()) | dict(job.wildcards.items()) | {"threads": job.threads}
    )
    types, arguments = get_type_hints(main), {}
    for name in inspect.signature(main).parameters:
        value = offered[name]
        if name in files:
            paths = [value] if isinstance(value, str) else list(value)
            value = paths if types[name] == list[Path] else next(iter(paths), None)
        arguments[name] = TypeAdapter(types[name]).validate_python(value)
    return arguments

"""Runs a rule's script: arguments by name, logging, threads, and errors without tracebacks."""

import atexit
import gc
import inspect
import json
import logging
import os
import sys
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, get_type_hints

from pydantic import TypeAdapter
from threadpoolctl import threadpool_limits

from shakeway.base.errors import ERROR_MARK, WARNING_MARK, InputError, is_full_disk
from shakeway.workflow.staging import staged
from shakeway.workflow.targets import CHECKS

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_log = logging.getLogger("shakeway")


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        mark = {logging.WARNING: WARNING_MARK, logging.ERROR: ERROR_MARK}.get(record.levelno, "  ")
        return mark + super().format(record)


def start_logging(*handlers: logging.Handler, said: Collection[str] = ()) -> None:
    """What has been `said` already goes only to the handlers."""
    console = logging.StreamHandler(sys.stderr)
    console.addFilter(lambda record: record.getMessage() not in said)
    _log.setLevel(logging.INFO)
    _log.propagate, logging.raiseExceptions = False, False  # A full disk takes no log.
    _log.handlers = [console, *handlers]
    for handler in _log.handlers:
        handler.setFormatter(_Formatter())


def run_job(main: Callable[..., None]) -> None:
    """Call `main` with the rule's inputs, outputs, params and threads that it names.

    Each is converted to the type that `main` declares. An input that the rule gives as an empty
    list is None, unless a list is declared. Outputs get their names only once all are whole.
    """
    job = main.__globals__["snakemake"]
    # Sweeping the libraries' objects again and again only slows a short job down.
    gc.freeze()
    atexit.register(gc.freeze)
    start_logging(logging.FileHandler(job.log[0], "w", encoding="utf-8"), said=_already_said(job))
    # A job's threads go to base.parallel. BLAS sums in another order on each number of threads.
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
    threadpool_limits(1)
    try:
        with staged(job.output) as stand_ins:
            main(**_arguments(main, job, stand_ins))
    except InputError as error:
        _stop(str(error))
    except MemoryError:
        _stop(f"{job.rule} ran out of memory. Use fewer sites or ruptures, or a larger machine.")
    except Exception as error:
        if is_full_disk(error):
            _stop(f"{Path(job.output[0]).parent}: the disk is full. Free some space and run again.")
        _log.exception(f"{job.rule} failed, which is a fault in Shakeway. Please report it.")
        _stop("")


def _stop(message: str) -> None:
    if message:
        _log.error(message)
    # HDF5 would try to flush its files at exit, and report each failure.
    logging.shutdown()
    os._exit(1)


def _already_said(job: Any) -> set[str]:
    """A reader says again what the check of the inputs has just said."""
    path = next(
        (each / CHECKS for each in Path(job.log[0]).parents if (each / CHECKS).exists()), None
    )
    checks = json.loads(path.read_bytes()) if path else {}
    return {*checks.get("warnings", []), *checks.get("notes", [])}


def _arguments(main: Callable[..., None], job: Any, stand_ins: dict[str, Path]) -> dict[str, Any]:
    files = dict(job.input.items()) | dict(job.output.items())
    offered = (
        files | dict(job.params.items()) | dict(job.wildcards.items()) | {"threads": job.threads}
    )
    types, arguments = get_type_hints(main), {}
    for name in inspect.signature(main).parameters:
        value = offered[name]
        if name in files:
            paths = [
                stand_ins.get(path, path) for path in ([value] if isinstance(value, str) else value)
            ]
            value = paths if types[name] == list[Path] else next(iter(paths), None)
        arguments[name] = TypeAdapter(types[name]).validate_python(value)
    return arguments

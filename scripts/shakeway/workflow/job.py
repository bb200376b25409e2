"""A job's process: it runs its scripts, leaves a receipt, and tells errors without tracebacks."""

import gc
import json
import logging
import os
import sys
from pathlib import Path
from types import ModuleType
from typing import NoReturn

from shakeway.base.errors import InputError, is_full_disk
from shakeway.files.opened import opened
from shakeway.workflow.calls import arguments
from shakeway.workflow.checksums import Checksums, Code, sha256
from shakeway.workflow.installation import load_module
from shakeway.workflow.logs import Warnings, start_logging
from shakeway.workflow.order import Order
from shakeway.workflow.outdated import OUTDATED, discard, move
from shakeway.workflow.receipts import Given, Receipt, given_files, results_read
from shakeway.workflow.staging import staged
from shakeway.workflow.usage import Usage
from shakeway.workflow.versions import library_versions

# A job's threads go to base.parallel. BLAS sums in another order on each number of threads.
ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "GOTO_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
    ),
    "1",
)
_log = logging.getLogger("shakeway")


def run_job(order: Order, threads: int, code: Code | None = None) -> int:
    """Return the exit status. NumPy must not have been loaded with more threads."""
    os.environ.update(ONE_THREAD)
    start_logging()
    try:
        _Job(order, code or Code()).run(threads)
    except InputError as error:
        _log.error(error)
    except MemoryError:
        _log.error(
            f"{order.rule} ran out of memory. Use fewer sites or ruptures, or a larger machine."
        )
    except Exception as error:
        if is_full_disk(error):
            folder = Path(order.root, order.outputs[0]).parent
            _log.error(f"{folder}: the disk is full. Free some space and run again.")
        else:
            _log.exception(f"{order.rule} failed, which is a fault in Shakeway. Please report it.")
    else:
        return 0
    return 1


def exit_at_once(status: int) -> NoReturn:
    """Taking the libraries down is slow, and after an error HDF5 would report each of its files."""
    logging.shutdown()
    sys.stdout.flush()
    os._exit(status)


class _Job:
    def __init__(self, order: Order, code: Code) -> None:
        self._order, self._root = order, Path(order.root)
        self._checksums, self._code = Checksums(self._root), code
        self._check = Receipt.load(self._root / order.checked_by) if order.checked_by else None
        self._said, self._warnings = self._already_said(), Warnings()
        log = logging.FileHandler(self._root / order.log, "w", encoding="utf-8")
        start_logging(log, self._warnings, said=self._said)

    def run(self, threads: int) -> None:
        given = given_files(self._order, self._checksums)
        if self._check:
            _refuse_changed([path for path, each in given.items() if each not in self._check.given])
        if not self._take_back_earlier_results():
            usage = Usage()
            self._compute(given, threads)
            usage.save(self._root / self._order.benchmark)

    def _already_said(self) -> set[str]:
        """A reader says again what the check of the inputs has just said."""
        if not self._check:
            return set()
        (name,) = self._check.outputs
        checks = json.loads((self._root / name).read_bytes())
        return {*checks["warnings"], *checks["notes"]}

    def _take_back_earlier_results(self) -> bool:
        """They hold if a change was undone, or left this job's own inputs as they were."""
        order, aside = self._order, self._root / OUTDATED
        if not (earlier := Receipt.load(aside / order.receipt)):
            return False
        holds = not (
            any(earlier.changes(order, self._checksums, self._code))
            or any(earlier.altered(aside, self._checksums))
        )
        if holds:
            move([order.receipt, *earlier.outputs, order.benchmark], aside, self._root)
            self._remember(earlier)
            _log.info("Nothing that it rests on differs, so its earlier results stand.")
            for warning in earlier.warnings:
                _log.warning(warning)
        discard([*earlier.outputs, *earlier.records, order.receipt], aside)
        return holds

    def _compute(self, given: dict[str, Given], threads: int) -> None:
        order, inputs = self._order, results_read(self._order, self._checksums)
        paths = {name: str(self._root / name) for name in (order.receipt, *order.outputs)}
        with staged(paths.values()) as stand_ins:
            for call in order.calls:
                main = _import_quickly(f"scripts/{call.script}").main
                main(**arguments(main, call, stand_ins, threads=threads, order=order))
            now = given_files(order, self._checksums)
            _refuse_changed([path for path in given if now[path] != given[path]])
            receipt = Receipt(
                recipe=order.recipe,
                code=self._code.in_use(),
                given=list(given.values()),
                inputs=inputs,
                outputs={name: sha256(stand_ins[paths[name]]) for name in order.outputs},
                opened=[each for path, each in given.items() if Path(path) in opened],
                records=[order.log, order.benchmark],
                versions=library_versions(),
                warnings=[each for each in self._warnings.messages if each not in self._said],
            )
            receipt.save(stand_ins[paths[order.receipt]])
        self._remember(receipt)

    def _remember(self, receipt: Receipt) -> None:
        for name, checksum in receipt.outputs.items():
            self._checksums.remember(self._root / name, checksum)


def _import_quickly(script: str) -> ModuleType:
    """Sweeping the libraries' objects again and again only slows a short job down."""
    gc.disable()
    module = load_module(script)
    gc.freeze()
    gc.enable()
    return module


def _refuse_changed(paths: list[str]) -> None:
    if paths:
        raise InputError(
            f"{paths[0]} has changed during the run. Run again to use it as it is now."
        )

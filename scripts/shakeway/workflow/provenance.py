"""What a result was computed from and with, as the jobs' receipts tell it."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from shakeway import __version__
from shakeway.assets.published.catalogue import UCERF3, files_of
from shakeway.base.formats import FORMAT_VERSION
from shakeway.study.settings import Study
from shakeway.workflow.checksums import Checksums
from shakeway.workflow.order import Order
from shakeway.workflow.receipts import Receipt, given_files


def provenance(study: Study, order: Order, receipts: Sequence[Receipt]) -> dict[str, Any]:
    """For the job that sums up, whose inputs are all those of the study."""
    check = Receipt.load(Path(order.root, order.checked_by or ""))
    opened = [each for receipt in (check, *receipts) if receipt for each in receipt.opened]
    given = given_files(order, Checksums(Path(order.root)))
    checksums = {path: each[1] for path, each in given.items() if each in opened}
    if study.network.published:
        files = files_of(study.network.published).values()
        checksums |= {f"{file.folder}/{file.name}": file.sha256 for file in files}
    if study.hazard and study.hazard.published:
        checksums[UCERF3.name] = UCERF3.sha256
    code = sorted({each for receipt in receipts for each in receipt.code.items()})
    return {
        "format_version": FORMAT_VERSION,
        "versions": {"shakeway": __version__} | _versions(receipts),
        "code_sha256": hashlib.sha256(repr(code).encode()).hexdigest(),
        "input_sha256": checksums,
    }


def _versions(receipts: Sequence[Receipt]) -> dict[str, str]:
    """Those that computed, which are several if a library changed between two runs."""
    used = [receipt.versions for receipt in receipts]
    return {name: " and ".join(sorted({each[name] for each in used})) for name in used[0]}

"""Writes input_checks.json. Nothing is read for use, or computed, until this has passed."""

import logging
from pathlib import Path

from shakeway.base.errors import ERROR_MARK, InputError
from shakeway.checking.findings import Findings
from shakeway.checking.study import check_study
from shakeway.files.results import write_json
from shakeway.study.settings import Study
from shakeway.workflow.needs import estimate
from shakeway.workflow.order import Order
from shakeway.workflow.plan import Plan


def main(
    tables: list[Path], forecast: Path | None, checks: Path, study: Study, order: Order
) -> None:
    published = {path.stem: path for path in tables} | ({"forecast": forecast} if forecast else {})
    findings, log = (
        check_study(study, published, Findings(), in_run=True),
        logging.getLogger("shakeway"),
    )
    if findings.size:
        # The study's own `results` is no part of the job, which holds wherever they are moved.
        placed = study.model_copy(update={"results": Path(order.root).absolute().parent})
        findings.attempt(estimate, Plan(placed), findings.size)
    for note in findings.notes:
        log.info(note)
    for warning in findings.warnings:
        log.warning(warning)
    if findings.errors:
        raise InputError(f"\n{ERROR_MARK}".join(findings.errors))
    size = findings.size and findings.size._asdict()
    said = {"warnings": findings.warnings, "notes": findings.notes}
    files = [each._asdict() for each in findings.told()]
    write_json(checks, {**said, "files": files, "size": size})

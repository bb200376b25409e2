"""Writes input_checks.json. Nothing is read for use, or computed, until this has passed."""

import logging
from pathlib import Path

from shakeway.base.errors import ERROR_MARK, InputError
from shakeway.checking.findings import Findings
from shakeway.checking.study import check_study
from shakeway.files.results import write_json
from shakeway.study.settings import Study
from shakeway.workflow.job import run_job


def main(tables: list[Path], forecast: Path | None, checks: Path, study: Study) -> None:
    published = {path.stem: path for path in tables} | ({"forecast": forecast} if forecast else {})
    findings, log = (
        check_study(study, published, Findings(), in_run=True),
        logging.getLogger("shakeway"),
    )
    for note in findings.notes:
        log.info(note)
    for warning in findings.warnings:
        log.warning(warning)
    if findings.errors:
        raise InputError(f"\n{ERROR_MARK}".join(findings.errors))
    size = findings.size and findings.size._asdict()
    write_json(checks, {"warnings": findings.warnings, "notes": findings.notes, "size": size})


if __name__ == "__main__":
    run_job(main)

"""Writes medians.nc from `hazard.sources` or `hazard.scenario`, with `hazard.model`."""

from pathlib import Path

from shakeway.hazard.computed import compute_medians
from shakeway.hazard.rupture_layer import study_ruptures
from shakeway.hazard.sites import Sites
from shakeway.study.hazard import Scenario
from shakeway.workflow.job import run_job


def main(
    sites: Path,
    sources: list[Path],
    medians: Path,
    scenario: Scenario | None,
    model: str,
    measures: list[str],
    min_rate: float,
    threads: int,
) -> None:
    ruptures = study_ruptures(sources, scenario, min_rate)
    compute_medians(ruptures, Sites.load(sites), model, measures, threads).save(medians)


if __name__ == "__main__":
    run_job(main)

"""Writes the exact hazard curves, at the study's `return_periods`."""

from pathlib import Path

from shakeway.curves import spaced_return_periods
from shakeway.hazard.exceedance import exact_hazard
from shakeway.hazard.medians import Medians
from shakeway.maps.hazard import HazardCurves, refuse_too_many_curves
from shakeway.study.settings import ReturnPeriods
from shakeway.workflow.job import run_job


def main(medians: Path, exact: Path, periods: ReturnPeriods, threads: int) -> None:
    years = spaced_return_periods(periods.shortest, periods.longest)
    motion = Medians.load(medians)
    refuse_too_many_curves(len(motion.site_ids), len(motion.measures))
    HazardCurves(years, exact_hazard(motion, years, threads)).save(exact)


if __name__ == "__main__":
    run_job(main)

"""Writes the subset of one point of `selection.grid`."""

from pathlib import Path

from shakeway.assets.sites import Sites
from shakeway.selection.baseline import Baseline
from shakeway.selection.grid import select_by_program
from shakeway.selection.subset import Subset
from shakeway.study.selection import GridPoint


def main(
    maps: list[Path],
    plan: Path,
    hazard: Path,
    metrics: list[Path],
    proxy: Path | None,
    sites: Path,
    start: Path | None,
    solution: Path,
    settings: GridPoint,
    seed: int,
) -> None:
    baseline = Baseline.load(maps, plan, hazard, metrics, proxy)
    first = Subset.load(start) if start and settings.method == "milp" else None
    select_by_program(baseline, Sites.load(sites), settings, seed, first).save(solution)

"""Writes the subset of the method `all_sites`, of at most `selection.max_maps` maps."""

from pathlib import Path

from shakeway.selection.all_sites import select_for_all_sites
from shakeway.selection.baseline import Baseline
from shakeway.study.selection import Selection


def main(
    maps: list[Path],
    plan: Path,
    hazard: Path,
    metrics: list[Path],
    proxy: Path | None,
    solution: Path,
    settings: Selection,
    seed: int,
) -> None:
    baseline = Baseline.load(maps, plan, hazard, metrics, proxy)
    select_for_all_sites(baseline, settings.max_maps, seed).save(solution)

"""Setting aside all that Shakeway wrote and that is not current, before a run adds to it."""

import logging
from collections.abc import Iterator
from pathlib import Path

from shakeway.workflow.freshness import Freshness
from shakeway.workflow.jobs import RECEIPTS
from shakeway.workflow.outdated import ALTERED, OUTDATED, move, remove_emptied_folders
from shakeway.workflow.receipts import Receipt
from shakeway.workflow.rule import SECOND_SEED

_FOLDERS = ("", SECOND_SEED, "sweep/*/", f"sweep/*/{SECOND_SEED}")
_FIGURES = """
    disaggregation ground_failure hazard_curves hazard_maps recovery retrofit risk_curves
    shaking_map sweep checks/* variogram/*
"""
# What the first release wrote, which left no receipts.
_WITHOUT_RECEIPTS = [
    "bridge_links.csv",
    "bridge_risk.csv",
    "closures.csv",
    "forecast.csv",
    "hazard_curves.csv",
    "hazard_maps.csv",
    "input_checks.json",
    "intact.json",
    "intact_links.csv",
    "map_metrics.csv",
    "medians.nc",
    "reduced_ruptures.csv",
    "report.html",
    "results.gpkg",
    "risk_curves.csv",
    "selection.csv",
    "study.yaml",
    "subset.csv",
    "summary.json",
    "zone_delay.csv",
    "checks/*.csv",
    "damage/*-of-*.nc",
    "disaggregation/*.csv",
    "export/maps_*.csv",
    "export/*_bridges.csv",
    "export/*_links.csv",
    "export/openquake/*.csv",
    "ground_failure/*-of-*.nc",
    "maps/*-of-*.nc",
    "opensha/sites.csv",
    "papers/*/*",
    "published/*",
    "recovery/curves.csv",
    "recovery/expected.csv",
    "recovery/totals.json",
    "retrofit/chosen.csv",
    "retrofit/curves.csv",
    "retrofit/ranking.csv",
    "retrofit/scores.json",
    "sweep/comparison.csv",
    "sweep/curves.csv",
    "tables/*.csv",
    "variogram/*.csv",
    "variogram/model.json",
    "work/**/*.npz",
    "work/*.json",
    "work/*.nc",
    "logs/**/*.log",
    "benchmarks/**/*.tsv",
] + [f"figures/{name}.{kind}" for name in _FIGURES.split() for kind in ("png", "pdf")]
_log = logging.getLogger(__name__)


def set_aside(freshness: Freshness) -> list[str]:
    """Return what was moved to outdated/. A file that the study reads stays where it is."""
    plan, root = freshness.plan, freshness.plan.root
    current = [job for job in plan.jobs if not freshness.change(job)]
    kept = {name for job in current for name in (*job.outputs, job.receipt, job.log, job.benchmark)}
    kept |= {
        path.relative_to(root.resolve()).as_posix()
        for path in plan.given(plan.check)
        if path.is_relative_to(root.resolve())
    }
    names = [name for job in plan.jobs for name in job.outputs]
    for name in set(_found(root, f"{RECEIPTS}/**/*.json")) - kept:
        names.append(name)
        if receipt := Receipt.load(root / name):
            names += [*receipt.outputs, *receipt.records]
            altered = (
                each for each in receipt.altered(root, freshness.checksums) if each not in kept
            )
            for each in move(altered, root, root / ALTERED):
                _log.warning(
                    f"{root / each} was changed or damaged after it was written. It is now in "
                    f"{ALTERED}/, and is made again when it is needed."
                )
    if (root / "logs").is_dir() and not (root / RECEIPTS).is_dir():
        names += _found(root, *_WITHOUT_RECEIPTS)
    moved = move((name for name in names if name not in kept), root, root / OUTDATED)
    remove_emptied_folders(moved, root)
    return moved


def _found(root: Path, *patterns: str) -> Iterator[str]:
    paths = (path for folder in _FOLDERS for each in patterns for path in root.glob(folder + each))
    return (path.relative_to(root).as_posix() for path in paths)

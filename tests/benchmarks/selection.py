"""The subsets' errors on the Bay Area, and what `all_sites` costs."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.harness import bay_area_study, timed
from shakeway.assets.sites import Sites
from shakeway.base.metrics import DAMAGE, TARGET
from shakeway.hazard.curves import HazardCurves
from shakeway.risk.curves import Risk
from shakeway.selection.all_sites import select_for_all_sites
from shakeway.selection.baseline import Baseline
from shakeway.selection.grid import select_by_program
from shakeway.selection.scores import errors_of
from shakeway.study.selection import GridPoint

ONLY_ALL_SITES = (
    "selection.methods=all_sites",
    "selection.second_seed=false",
    "selection.max_maps=137",
)


def load_baseline(folder):
    metrics = [*folder.glob("work/damage/*.npz"), *folder.glob("work/traffic/*-of-*.npz")]
    return Baseline.load(
        sorted(folder.glob("maps/*.nc")),
        folder / "work/plan.npz",
        folder / "work/hazard.npz",
        metrics,
        None,
    )


def accuracy():
    results = bay_area_study("all_maps", "traffic.evaluate=all", target="all")
    baseline, second = load_baseline(results), load_baseline(results / "second_seed")
    exact, sites = (
        HazardCurves.load(results / "work/exact_hazard.npz").intensity,
        Sites.load(results / "work/sites.npz"),
    )
    proxy_only = replace(baseline, metrics={DAMAGE: baseline.metrics[DAMAGE]})

    def program(method, most, alpha):
        grid = {
            "sites": 12,
            "return_periods": 13,
            "candidates": "one_per_rupture",
            "node_limit": 20,
        }
        return select_by_program(
            proxy_only, sites, GridPoint(method=method, max_maps=most, alpha=alpha, **grid), 1
        )

    subsets = {
        "milp (12, 13), alpha 0": lambda: program("milp", 200, 0),
        "milp (12, 13), alpha 0.56": lambda: program("milp", 200, 0.56),
        "all_sites": lambda: select_for_all_sites(proxy_only, 137, 1),
        "all_sites with travel time": lambda: select_for_all_sites(baseline, 137, 1),
        "relaxed (12, 13), alpha 0.56, 25 maps": lambda: program("relaxed", 25, 0.56),
        "milp (12, 13), alpha 0.56, 25 maps": lambda: program("milp", 25, 0.56),
        "all_sites, 25 maps": lambda: select_for_all_sites(proxy_only, 25, 1),
        "all maps": lambda: None,
    }
    for name, select in subsets.items():
        seconds, subset = timed(select)
        errors = ", ".join(
            f"{key} {value:.1%}"
            for key, value in errors_of(subset, baseline, exact, second).items()
        )
        yield (
            f"{name}: {len(subset.maps) if subset else len(baseline.plan)} maps in {seconds:.0f} "
            f"s; {errors}"
        )
    covered = [
        _band_coverage(each, count) for each in (baseline, second) for count in (100, 137, 200)
    ]
    yield (
        "The band of a subset's travel time covers the curve of all maps at "
        f"{np.mean(covered):.0%} of the return periods"
    )


def _band_coverage(baseline, count):
    subset = select_for_all_sites(
        replace(baseline, metrics={DAMAGE: baseline.metrics[DAMAGE]}), count, 1
    )
    on_subset = np.where(
        np.isin(np.arange(len(baseline.plan)), subset.maps), baseline.metrics[TARGET], np.nan
    )
    metrics = {DAMAGE: baseline.metrics[DAMAGE], TARGET: on_subset}
    band = Risk(metrics, baseline.plan, subset, metrics[DAMAGE]).curve(
        TARGET, baseline.return_periods
    )
    return ((band.lower <= baseline.curve(TARGET)) & (baseline.curve(TARGET) <= band.upper)).mean()


def time_and_memory():
    """As Snakemake measured the jobs, start-up included, with maps shared out by importance."""
    for total in (18_000, 180_000):
        changes = ("maps.per_rupture=null", f"maps.total={total}", *ONLY_ALL_SITES)
        results = bay_area_study(f"{total}_maps", *changes, target="all")
        job = pd.read_csv(results / "benchmarks/select_all_sites.tsv", sep="\t").iloc[0]
        summary = json.loads((results / "summary.json").read_text())
        yield (
            f"{total:,} maps: {summary['baseline']['mhce_exact']:.2%} from the exact hazard. "
            "all_sites takes "
            f"{job.s:.0f} s and {job.max_rss:.0f} MB; MHCE {summary['selection']['mhce']:.1%}, "
            f"proxy MPMCE {summary['selection']['mpmce_proxy']:.1%}"
        )

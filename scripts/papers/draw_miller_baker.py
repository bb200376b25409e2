"""Draws Miller & Baker's figures, from the study's own subsets."""

from pathlib import Path

import pandas as pd

from shakeway.assets.sites import Sites
from shakeway.base.metrics import TARGET
from shakeway.figures import checks
from shakeway.figures.curves import plot_risk_curves
from shakeway.figures.style import Labels
from shakeway.files.results import read_csv
from shakeway.papers.miller_baker import plot_sensitivity, sensitivity
from shakeway.papers.outputs import Outputs
from shakeway.selection.baseline import Baseline


def main(
    maps: list[Path],
    plan: Path,
    hazard: Path,
    metrics: list[Path],
    proxy: Path | None,
    sites: Path,
    screened: Path,
    correlations: Path,
    magnitudes: Path,
    site_curves: Path,
    site_errors: Path,
    two_sites: Path,
    risk_curves: Path,
    figures: list[Path],
    counts: list[int],
    limits: dict[str, int],
    labels: Labels,
    seed: int,
) -> None:
    outputs, baseline = Outputs(figures), Baseline.load(maps, plan, hazard, metrics, proxy)
    plot_sensitivity(
        outputs, sensitivity(baseline, Sites.load(sites), counts, limits, seed), labels
    )
    table = read_csv(screened)
    checks.plot_proxies(outputs.figure("proxies", table), table, read_csv(correlations), labels)
    table = read_csv(magnitudes)
    checks.plot_magnitudes(outputs.figure("magnitudes", table), table, labels)
    table = read_csv(site_curves)
    checks.plot_site_curves(outputs.figure("site_curves", table), table, labels)
    table, places = read_csv(two_sites), read_csv(site_errors)
    clusters = places[["site_id", "lon", "lat", "cluster", "is_centre"]].drop_duplicates("site_id")
    checks.plot_two_sites(
        outputs.figure("two_sites", pd.concat([table, clusters])), table, places, labels
    )
    table = read_csv(risk_curves)
    table = table[table["metric"].isin([baseline.proxy, TARGET])]
    plot_risk_curves(outputs.figure("risk_curves", table), table, labels)

"""The rows of the selection program of Han & Davidson (2012), as Miller & Baker use it."""

import numpy as np

from shakeway.base.arrays import Integers, positions_within
from shakeway.base.curves import curve_of, rates_of_reaching, spaced_return_periods
from shakeway.base.solver.program import Program
from shakeway.base.streams import stream
from shakeway.selection.baseline import Baseline
from shakeway.shaking.maps.plan import MapPlan


def build_program(
    baseline: Baseline, candidates: Integers, sites: Integers, periods: int, alpha: float
) -> Program:
    """Hazard rows weigh 1 - alpha, and the proxy's rows alpha (Miller & Baker 2015)."""
    return_periods = spaced_return_periods(
        baseline.return_periods[0], baseline.return_periods[-1], periods
    )
    rates, store = baseline.plan.rate, baseline.store
    curves = [
        (np.exp(store.at_sites(slice(site, site + 1), measure)[:, 0]), 1 - alpha, False)
        for site in sites
        for measure in range(len(store.measures))
    ]
    if alpha and baseline.proxy:
        curves.append((baseline.metrics[baseline.proxy], alpha, True))
    reaches, targets, weights = [], [], []
    for values, weight, has_ties in curves:
        levels = curve_of(values, rates, return_periods)
        # Many maps share one value of the proxy, so more than 1/T reach its level.
        target = rates_of_reaching(values, rates, levels) if has_ties else 1 / return_periods
        by_damage_map = values[candidates].reshape(len(candidates), -1)
        reaches.append((by_damage_map >= levels[levels > 0, None, None]).mean(axis=2))
        targets.append(target[levels > 0])
        weights.append(np.full(len(targets[-1]), weight))
    return Program(
        np.vstack(reaches).astype(float), np.concatenate(targets), np.concatenate(weights)
    )


def draw_candidates(plan: MapPlan, count: int | None, seed: int) -> Integers:
    """One map of each rupture, the most frequent first; then a second of each, and so on."""
    shuffled = np.lexsort((stream(seed, "candidates").random(len(plan)), plan.rupture))
    counts = np.bincount(plan.rupture)
    rupture_rate = np.bincount(plan.rupture, plan.rate)[plan.rupture[shuffled]]
    order = shuffled[np.lexsort((-rupture_rate, positions_within(counts)))]
    return np.sort(order[: count or len(counts)])

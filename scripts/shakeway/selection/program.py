"""The rows of the selection program of Han & Davidson (2012), as Miller & Baker use it."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.cluster.vq import kmeans2
from scipy.spatial import KDTree

from shakeway.assets.sites import Sites
from shakeway.base.arrays import Floats, Integers, positions_within
from shakeway.base.curves import curve_of, rates_of_reaching, spaced_return_periods
from shakeway.base.geo import unit_vectors
from shakeway.base.streams import stream
from shakeway.selection.baseline import Baseline
from shakeway.shaking.maps.plan import MapPlan


@dataclass(frozen=True)
class Program:
    """Minimise the sum over rows of weight x |reaches @ rates / target - 1|, with rates >= 0."""

    # Over (row, candidate): 1 if the candidate reaches the row's level, or its chance to.
    reaches: Floats
    # Over rows.
    target: Floats
    weight: Floats

    def objective(self, rates: Floats) -> float:
        return float(self.weight @ np.abs(self.reaches @ rates / self.target - 1))

    def upper_bounds(self) -> Floats:
        """Rates beyond which a candidate alone overshoots rows that hold half of its weight.

        Lowering a rate to its bound never raises the objective, so the bounds cut off no optimum.
        """
        bounds = np.zeros(self.reaches.shape[1])
        for candidate, column in enumerate(self.reaches.T):
            if len(rows := np.flatnonzero(column)):
                overshoot = self.target[rows] / column[rows]
                order = np.argsort(overshoot)
                slope = np.cumsum((self.weight[rows] / overshoot)[order])
                bounds[candidate] = overshoot[order][np.searchsorted(slope, slope[-1] / 2)]
        return bounds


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


def cluster_sites(sites: Sites, count: int, seed: int) -> Integers:
    """The site nearest each k-means centre."""
    points, first = unit_vectors(sites.lon, sites.lat), sites.distinct_positions()[0]
    if count >= len(first):
        return first
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # An empty cluster only repeats a site.
        centres, _ = kmeans2(points, count, iter=30, minit="++", seed=stream(seed, "clusters"))
    return np.unique(first[KDTree(points[first]).query(centres)[1]])

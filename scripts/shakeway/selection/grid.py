"""One point of the grid that the second stage of Miller & Baker (2013) searches."""

import numpy as np

from shakeway.assets.clusters import cluster_sites
from shakeway.assets.sites import Sites
from shakeway.base.arrays import Floats
from shakeway.base.solver.milp import solve_milp
from shakeway.base.solver.relaxation import solve_relaxation
from shakeway.selection.baseline import Baseline
from shakeway.selection.program import build_program, draw_candidates
from shakeway.selection.subset import Subset
from shakeway.study.selection import GridPoint


def select_by_program(
    baseline: Baseline, sites: Sites, point: GridPoint, seed: int, start: Subset | None = None
) -> Subset:
    """Solve the program, or for the method `relaxed` only its relaxation."""
    fitted = cluster_sites(sites, point.sites, seed)
    count = None if point.candidates == "one_per_rupture" else point.candidates
    candidates = draw_candidates(baseline.plan, count, seed)
    if start:
        candidates = np.union1d(candidates, start.maps)
    program = build_program(baseline, candidates, fitted, point.return_periods, point.alpha)
    if start:
        rates: Floats = np.zeros(len(candidates))
        rates[np.searchsorted(candidates, start.maps)] = start.rates
    else:
        rates = solve_relaxation(program, point.max_maps)
    status, gap = "", np.nan
    if point.method == "milp":
        rates, status, gap = solve_milp(program, point.max_maps, rates, point.node_limit)
    return Subset.of(
        candidates,
        rates,
        method=point.method,
        sites=fitted,
        return_periods=point.return_periods,
        candidates=len(candidates),
        alpha=point.alpha if baseline.proxy else 0.0,
        status=status,
        gap=gap,
    )

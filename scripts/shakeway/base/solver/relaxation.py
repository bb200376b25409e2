"""The selection program without its binary variables, rounded to a given number of maps."""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csc_array, eye_array, hstack

from shakeway.base.arrays import Floats, Integers
from shakeway.base.solver.program import Program

_DROPPED_EACH_ROUND = 0.2


def solve_relaxation(program: Program, max_maps: int) -> Floats:
    """Rates over the candidates.

    The linear program uses at most one map for each row. While that is too many, the maps that
    contribute least are dropped and the rest are fitted again.
    """
    rates = np.zeros(program.reaches.shape[1])
    influence = (program.weight / program.target) @ program.reaches
    kept = np.flatnonzero(influence)
    while len(kept):
        rates[:] = 0
        rates[kept] = _best_rates(program, kept)
        excess = np.count_nonzero(rates) - max_maps
        if excess <= 0:
            break
        staying = max_maps + int(excess * (1 - _DROPPED_EACH_ROUND))
        kept = np.sort(np.argsort(-rates * influence, kind="stable")[:staying])
    return rates


def _best_rates(program: Program, candidates: Integers) -> Floats:
    unit = program.target.min()
    rows = csc_array(program.reaches[:, candidates] * (unit / program.target)[:, None])
    slack = eye_array(len(program.target))
    result = linprog(
        np.concatenate([np.zeros(len(candidates)), program.weight, program.weight]),
        A_eq=hstack([rows, slack, -slack]),
        b_eq=np.ones(len(program.target)),
        method="highs-ds",
    )
    if not result.success:
        raise RuntimeError(
            f"The linear program, which is always feasible, failed: {result.message}"
        )
    scaled = result.x[: len(candidates)]
    return unit * np.where(scaled > 1e-9, scaled, 0)

"""The mixed-integer selection program, in SCIP."""

from typing import NamedTuple

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

from shakeway.base.arrays import Floats
from shakeway.base.solver.program import Program


class Solution(NamedTuple):
    rates: Floats
    status: str
    # (objective - lower bound) / objective.
    gap: float


def solve_milp(
    program: Program,
    max_maps: int,
    start: Floats,
    node_limit: int,
    gap_limit: float = 0.01,
    good_enough: float = 1e-6,
) -> Solution:
    """The best rates that SCIP finds. `start` must have at most `max_maps` above zero.

    It stops within `good_enough` of the optimum. The limit is on nodes and not on time, so
    that a run repeats on any machine.
    """
    bounds = program.upper_bounds()
    useful = np.flatnonzero(bounds)
    start = np.minimum(start, bounds)
    # Each rate is a share of its bound, and each row a share of its target: all of order one.
    rows = program.reaches[:, useful] * bounds[useful] / program.target[:, None]
    start_share = start[useful] / bounds[useful]

    model = _new_model(node_limit)
    model.setParam("limits/gap", gap_limit)
    model.setParam("limits/absgap", good_enough)
    share = [model.addVar(ub=1) for _ in useful]
    chosen = [model.addVar(vtype="B") for _ in useful]
    short = [model.addVar(obj=weight) for weight in program.weight]
    over = [model.addVar(obj=weight) for weight in program.weight]
    for row, below, above in zip(rows, short, over, strict=True):
        reached = quicksum(row[j] * share[j] for j in np.flatnonzero(row))
        model.addCons(reached + below - above == 1)
    for amount, flag in zip(share, chosen, strict=True):
        model.addCons(amount <= flag)
    if chosen:
        model.addCons(quicksum(chosen) <= max_maps)

    error = rows @ start_share - 1
    values = np.concatenate(
        [start_share, start_share > 0, np.maximum(-error, 0), np.maximum(error, 0)]
    )
    first = model.createSol()
    for variable, value in zip(share + chosen + short + over, values, strict=True):
        model.setSolVal(first, variable, value)
    model.addSol(first)
    model.optimizeNogil()
    if model.getStatus() == "userinterrupt":
        raise KeyboardInterrupt

    rates = start
    if model.getNSols():
        rates = np.zeros(len(bounds))
        found = [
            model.getVal(a) * round(model.getVal(f)) for a, f in zip(share, chosen, strict=True)
        ]
        rates[useful] = bounds[useful] * np.where(np.array(found) > 1e-9, found, 0)
    rates = min(rates, start, key=program.objective)  # SCIP meets the rows only to its tolerance.
    objective, bound = program.objective(rates), max(model.getDualbound(), 0)
    gap = max(1 - bound / objective, 0) if objective > 1e-6 else 0.0
    return Solution(rates, model.getStatus(), gap)


def _new_model(node_limit: int) -> Model:
    model = Model()
    model.hideOutput()
    # The rows are dense and the bound is weak. Cuts, presolving and strong branching only tighten
    # the bound; on the Bay Area, better solutions came from the aggressive heuristics alone.
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.AGGRESSIVE)
    model.setParam("branching/pscost/priority", 100_000)
    model.setParam("limits/totalnodes", node_limit)
    return model

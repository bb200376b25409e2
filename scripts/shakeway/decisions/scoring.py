"""Scoring sets of retrofits on damage maps that played no part in choosing them."""

import logging
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from shakeway.assets.bridges.closures import BridgeLinks
from shakeway.assets.bridges.model import Bridges
from shakeway.base.arrays import Flags, Floats, Integers
from shakeway.base.curves import curve_of
from shakeway.decisions.delays import METRICS, DelayMeter
from shakeway.decisions.retrofit import Trial, first_affordable


def usual_rules(
    bridges: Bridges, links: BridgeLinks, flow: Floats, closing_state: int, budget: float
) -> dict[str, Flags]:
    """Neither spends anything on a bridge that is on no link."""
    on_links = np.unique(links.bridge)
    keys = {
        "weakest first": bridges.ln_median[on_links, closing_state - 1],
        "busiest first": -np.maximum(
            links.matrix(only_carried=True).multiply(flow).max(axis=1).toarray(), 0
        )[on_links],
    }
    return {
        name: first_affordable(
            on_links[np.argsort(key, kind="stable")], bridges.retrofit_cost, budget
        )
        for name, key in keys.items()
    }


def score(
    strategies: Mapping[str, Flags],
    test: Trial,
    group: Integers,
    meter: DelayMeter,
    cost: Floats,
    return_periods: Floats,
) -> tuple[dict[str, Any], pd.DataFrame]:
    """Each strategy's expected delay, and its risk curves. A `group` of maps is one draw."""
    before, scores, curves = meter.measure(test.weak)[0], {}, []
    total = float(test.rate @ before)
    for name, chosen in {"none": np.zeros(len(cost), bool), **strategies}.items():
        values = meter.measure(test.with_retrofits(chosen))
        share = 1 - float(test.rate @ values[0]) / total if total else 0.0
        residual = test.rate * (values[0] - (1 - share) * before)
        scores[name] = {
            "bridges": int(chosen.sum()),
            "cost": float(cost[chosen].sum()),
            "expected_delay_hours": float(test.rate @ values[0]),
            "reduction": share,
            "reduction_error": _error(residual, test.rate * before, group) if total else 0.0,
        }
        for metric, each in zip(METRICS, values, strict=True):
            columns = {
                "return_period": return_periods,
                "value": curve_of(each, test.rate, return_periods),
            }
            curves.append(pd.DataFrame({"strategy": name, "metric": metric, **columns}))
    return scores, pd.concat(curves)


def _error(residual: Floats, before: Floats, group: Integers) -> float:
    """Of a ratio, as if the groups were drawn independently, which overstates it."""
    total = before.sum()
    of_rows = float(np.linalg.norm(residual) / abs(total))
    if len(np.unique(group)) == len(group):
        return of_rows
    # How far the ratio moves without each group: the jackknife (Tukey 1958).
    rest = total - np.bincount(group, before)
    moves = np.bincount(group, residual) / np.where(rest, rest, total)
    return max(of_rows, float(np.linalg.norm(moves)))


def warn_if_beaten(scores: Mapping[str, Mapping[str, Any]]) -> None:
    best = max(scores, key=lambda name: scores[name]["reduction"])
    if scores[best]["reduction"] > scores["chosen"]["reduction"]:
        rival = "no retrofit" if best == "none" else f"the rule {best!r}"
        logging.getLogger(__name__).warning(
            f"On other maps, the chosen retrofits do worse than {rival}, so do not rely on the "
            "list. A few severe maps may have swayed it: raise maps.total and retrofit.maps."
        )

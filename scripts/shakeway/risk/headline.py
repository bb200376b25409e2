"""Each metric at a few round return periods, for summary.json."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.curves import by_map
from shakeway.base.metrics import is_complete
from shakeway.risk.curves import risk_curves
from shakeway.selection.subset import Subset
from shakeway.shaking.maps.plan import MapPlan
from shakeway.study.settings import ReturnPeriods

_ROUND_PERIODS = (2.0, 10.0, 100.0, 475.0, 975.0, 2475.0, 10_000.0)


def risk_headline(
    metrics: Mapping[str, Floats], plan: MapPlan, subset: Subset, proxy: str, span: ReturnPeriods
) -> dict[str, Any]:
    inside = [period for period in _ROUND_PERIODS if span.shortest <= period <= span.longest]
    periods = np.array(inside or [span.shortest, span.longest], float)
    headline = {}
    for name, curve in risk_curves(metrics, plan, subset, proxy, periods).groupby(
        "metric", sort=False
    ):
        known = is_complete(metrics[name])
        basis = "baseline" if known else "subset"
        rows = curve[["return_period", basis, "lower", "upper"]].to_numpy().tolist()
        headline[name] = {
            "basis": basis,
            # A subset leaves out the frequent, mild maps, so it cannot give an expectation.
            "expected_annual": float((by_map(metrics[name]) * plan.rate).sum()) if known else None,
            "by_return_period": {
                f"{period:g}": {"value": value, "lower": lower, "upper": upper}
                for period, value, lower, upper in rows
            },
        }
    return headline

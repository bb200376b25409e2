"""Risk curves: each metric against return period, from all maps and from the subset."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from shakeway.base.arrays import Floats
from shakeway.base.curves import by_map, curve_of
from shakeway.base.metrics import is_complete
from shakeway.risk.bands import confidence_band
from shakeway.selection.subset import Subset
from shakeway.shaking.maps.plan import MapPlan


def risk_curves(
    metrics: Mapping[str, Floats], plan: MapPlan, subset: Subset, proxy: str, return_periods: Floats
) -> pd.DataFrame:
    """The band lies about the baseline where a metric is known on all maps, else the subset."""
    by_rupture = np.lexsort((plan.eta, plan.rupture))
    alike = by_map(metrics[proxy])[subset.maps] if proxy in metrics else -subset.rates
    by_proxy = np.argsort(alike, kind="stable")
    tables = []
    for name, values in metrics.items():
        baseline = np.full(len(return_periods), np.nan)
        sample = values[subset.maps[by_proxy]], subset.rates[by_proxy]
        if is_complete(values):
            baseline = curve_of(values, plan.rate, return_periods)
            sample = values[by_rupture], plan.rate[by_rupture]
        lower, upper = confidence_band(*sample, return_periods)
        columns = {
            "metric": name,
            "return_period": return_periods,
            "baseline": baseline,
            "subset": curve_of(values[subset.maps], subset.rates, return_periods),
            "lower": lower,
            "upper": upper,
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)

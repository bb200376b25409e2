"""Writes risk_curves.csv and map_metrics.csv, with the metrics of `risk.user_metrics` too."""

from pathlib import Path

import numpy as np
import pandas as pd

from shakeway.base.curves import by_map as mean_by_map
from shakeway.base.curves import spaced_return_periods
from shakeway.base.labels import METRIC_LABELS
from shakeway.base.metrics import gather, read_metrics
from shakeway.files.results import write_csv, write_json
from shakeway.risk.curves import risk_curves
from shakeway.risk.headline import risk_headline
from shakeway.risk.user_metrics import read_user_metrics
from shakeway.selection.proxy import proxy_name
from shakeway.selection.subset import Subset
from shakeway.shaking.maps.plan import MapPlan
from shakeway.study.settings import ReturnPeriods


def main(
    plan: Path,
    subset: Path,
    proxy: Path | None,
    metrics: list[Path],
    user_metrics: Path | None,
    curves: Path,
    by_map: Path,
    headline: Path,
    periods: ReturnPeriods,
) -> None:
    all_maps, chosen = MapPlan.load(plan), Subset.load(subset)
    computed = read_metrics(metrics, len(all_maps))
    values = {name: computed[name] for name in METRIC_LABELS if name in computed}
    if user_metrics:
        values |= gather([read_user_metrics(user_metrics, all_maps, chosen.maps)], len(all_maps))
    years, proxy_metric = (
        spaced_return_periods(periods.shortest, periods.longest),
        proxy_name(proxy),
    )
    write_csv(curves, risk_curves(values, all_maps, chosen, proxy_metric, years))
    write_json(headline, risk_headline(values, all_maps, chosen, proxy_metric, periods))
    subset_rate = np.bincount(chosen.maps, chosen.rates, len(all_maps))
    rates = {"rate": all_maps.rate, "subset_rate": subset_rate}
    means = {name: mean_by_map(each) for name, each in (values | computed).items()}
    write_csv(by_map, pd.DataFrame({**all_maps.columns(slice(None)), **rates, **means}))

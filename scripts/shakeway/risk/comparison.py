"""The variants of a sweep, side by side."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from shakeway.base.metrics import TARGET
from shakeway.files.results import read_csv

RATIO = "travel_time_ratio"
_BAND = ["value", "lower", "upper"]
_USUAL = ("bridges_damaged_pct", TARGET, "lost_trips")


def shown_by_default(known: list[str]) -> list[str]:
    return [name for name in _USUAL if name in known] or known


def headline_rows(summary: Mapping[str, Any]) -> pd.DataFrame:
    columns = ["metric", "return_period", *_BAND]
    return _with_ratio(pd.DataFrame(list(_headlines(summary)), columns=columns))


def curve_rows(path: Path) -> pd.DataFrame:
    """From risk_curves.csv or, in a study that has none, the mean of hazard_curves.csv."""
    curves = read_csv(path)
    if "measure" in curves:
        means = curves.groupby(["measure", "return_period"], as_index=False)["baseline"].mean()
        curves = means.assign(
            metric="Mean " + means["measure"], subset=None, lower=None, upper=None
        )
    curves["value"] = curves["baseline"].where(curves["baseline"].notna(), curves["subset"])
    return _with_ratio(
        curves[["metric", "return_period", *_BAND]].astype(dict.fromkeys(_BAND, float))
    )


def _headlines(summary: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    numbers = {}
    for metric, risk in summary.get("risk", {}).items():
        for period, band in risk["by_return_period"].items():
            yield {"metric": metric, "return_period": float(period), **band}
        numbers[f"expected_annual_{metric}"] = risk["expected_annual"]
    numbers |= {
        "subset_mhce": summary.get("selection", {}).get("mhce"),
        "intact_vehicle_hours": summary.get("intact", {}).get("vehicle_hours"),
        "recovery_delay_hours": summary.get("recovery", {}).get("expected_total_delay_hours"),
        "expected_annual_loss": summary.get("losses", {}).get("total"),
        "retrofit_reduction": summary.get("retrofit", {})
        .get("strategies", {})
        .get("chosen", {})
        .get("reduction"),
    }
    numbers |= {
        f"range_km_{name}": km
        for name, km in summary.get("variogram", {}).get("range_km", {}).items()
    }
    yield from (
        {"metric": name, "value": value} for name, value in numbers.items() if value is not None
    )


def _with_ratio(table: pd.DataFrame) -> pd.DataFrame:
    ratio = table[table["metric"] == TARGET].assign(metric=RATIO)
    ratio[_BAND] = 1 + ratio[_BAND] / 100
    return pd.concat([table, ratio], ignore_index=True)

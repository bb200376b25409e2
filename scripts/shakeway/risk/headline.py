"""Each metric at a few round return periods, for summary.json."""

from typing import Any

import pandas as pd

from shakeway.base.curves import by_map, round_return_periods
from shakeway.risk.calibrating import describe_fit
from shakeway.risk.curves import Risk
from shakeway.study.settings import ReturnPeriods


def risk_headline(risk: Risk, span: ReturnPeriods) -> dict[str, Any]:
    periods = round_return_periods(span.shortest, span.longest)
    headline: dict[str, Any] = {}
    for name, values in risk.metrics.items():
        curve, basis = risk.curve(name, periods), risk.basis(name)
        # A subset leaves out the frequent, mild maps, so by itself it gives no expectation.
        expected = float((by_map(values) * risk.plan.rate).sum()) if basis == "baseline" else None
        headline[name] = {
            "basis": basis,
            "expected_annual": expected,
            "by_return_period": _bands(curve, "subset" if basis == "subset" else "baseline", ""),
        }
        if calibration := risk.calibrations.get(name):
            headline[name]["expected_annual"], error = calibration.expected_annual()
            headline[name]["calibration"] = describe_fit(name, calibration, span) | {
                "expected_annual_error": error,
                "by_return_period": _bands(curve, "calibrated", "calibrated_"),
            }
    return headline


def _bands(curve: pd.DataFrame, column: str, prefix: str) -> dict[str, dict[str, float]]:
    rows = curve[["return_period", column, f"{prefix}lower", f"{prefix}upper"]].to_numpy().tolist()
    return {
        f"{period:g}": {"value": value, "lower": lower, "upper": upper}
        for period, value, lower, upper in rows
    }

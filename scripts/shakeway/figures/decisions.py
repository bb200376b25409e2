"""The retrofit and the recovery."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shakeway.base.labels import metric_label
from shakeway.base.metrics import TARGET
from shakeway.figures.style import Labels, curve_axes, drawing, graded_colours

_STRATEGIES: dict[str, dict[str, Any]] = {
    "none": {"label": "No retrofit", "color": "black"},
    "weakest first": {"label": "Weakest first", "color": "#0072B2"},
    "busiest first": {"label": "Busiest first", "color": "#009E73"},
    "chosen": {"label": "Chosen", "color": "#D55E00"},
}


def plot_retrofit(
    paths: Sequence[Path], curves: pd.DataFrame, scores: Mapping[str, Any], labels: Labels
) -> None:
    title = "Retrofits, scored on maps that were not used to choose"
    with drawing(paths, labels, title, 3, size=(3.7, 3.2)) as (time, trips, bars):
        for axes, metric in ((time, TARGET), (trips, "lost_trips")):
            for name, style in _STRATEGIES.items():
                rows = curves[(curves["strategy"] == name) & (curves["metric"] == metric)]
                axes.plot(rows["return_period"], rows["value"], **style)
            curve_axes(axes, labels, curves["return_period"], metric_label(metric))
        time.legend()
        for row, (name, style) in enumerate(list(_STRATEGIES.items())[1:]):
            result = scores["strategies"][name]
            bars.barh(
                row,
                100 * result["reduction"],
                0.6,
                xerr=196 * result["reduction_error"],
                color=style["color"],
            )
        names = [
            f"{style['label']}\n{scores['strategies'][name]['bridges']} bridges"
            for name, style in _STRATEGIES.items()
        ]
        bars.set_yticks(range(3), names[1:])
        bars.set_xlabel("Expected delay avoided (%), 95% interval")


def plot_recovery(
    paths: Sequence[Path], curves: pd.DataFrame, expected: pd.DataFrame, labels: Labels
) -> None:
    days = list(curves[curves["metric"] == TARGET].groupby("day"))
    with drawing(paths, labels, "Recovery", 2, size=(4.8, 3.4)) as (by_period, by_day):
        for (day, rows), colour in zip(days, graded_colours(len(days)), strict=True):
            by_period.plot(rows["return_period"], rows["value"], color=colour, label=f"Day {day:g}")
        curve_axes(by_period, labels, curves["return_period"], metric_label(TARGET))
        by_period.legend()
        by_day.fill_between(expected["day"], expected["expected_delay_hours"], color="0.85")
        by_day.plot(expected["day"], expected["expected_delay_hours"], color="black")
        unit = "vehicle-hours" if labels.conditional else "vehicle-hours a year"
        by_day.set(
            xlabel="Days after the earthquake", ylabel=f"Expected delay in the hour\n({unit})"
        )
        by_day.set_xlim(0, np.max(expected["day"]))

"""The spread among the branches of the logic trees. Blue is that spread, and grey is sampling."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from shakeway.base.labels import metric_label
from shakeway.base.metrics import DAMAGE
from shakeway.figures.style import (
    Labels,
    curve_axes,
    drawing,
    graded_colours,
    measure_label,
    shortened,
)
from shakeway.hazard.branches import FRACTILE

_SPREAD = "#0072B2"
_SAMPLING: dict[str, Any] = {"color": "0.25", "linewidth": 0.9}
_PANEL_INCHES = (5.2, 3.6)
_MOST_NAMED_BRANCHES, _MOST_OPTIONS, _MOST_MEASURES = 6, 16, 3


def plot_branch_hazard(
    paths: Sequence[Path], curves: pd.DataFrame, sensitivity: pd.DataFrame, labels: Labels
) -> None:
    measures = list(curves.groupby("measure", sort=False))[:_MOST_MEASURES]
    names = [name for name in curves.columns[3:] if not name.startswith(FRACTILE)]
    title = "Hazard over the branches"
    with drawing(paths, labels, title, 2 * len(measures), 2, _PANEL_INCHES) as panels:
        for axes, beside, (measure, rows) in zip(panels[::2], panels[1::2], measures, strict=True):
            if len(names) > _MOST_NAMED_BRANCHES:
                _fractiles(axes, rows)
            else:
                for name, colour in zip(names, graded_colours(len(names)), strict=True):
                    axes.plot(
                        rows["return_period"], rows[name], color=colour, label=shortened(name)
                    )
            axes.plot(rows["return_period"], rows["mean"], "k--", label="Mean")
            axes.set_title("Exact curves, averaged over the sites")
            curve_axes(axes, labels, rows["return_period"], measure_label(measure))
            options = sensitivity[sensitivity["measure"] == measure]
            period = options["return_period"].min()
            _options(beside, options, period, measure_label(measure), labels)
        panels[0].legend()


def plot_branch_risk(
    paths: Sequence[Path],
    curves: pd.DataFrame,
    sensitivity: pd.DataFrame,
    first_metric: str,
    period: float,
    labels: Labels,
) -> None:
    metrics = [name for name in {first_metric: 0, DAMAGE: 0} if (curves["metric"] == name).any()]
    title = "Risk over the branches"
    with drawing(paths, labels, title, 2 * len(metrics), 2, _PANEL_INCHES) as panels:
        for axes, beside, metric in zip(panels[::2], panels[1::2], metrics, strict=True):
            rows = curves[curves["metric"] == metric]
            years = rows["return_period"]
            _fractiles(axes, rows)
            axes.plot(years, rows["mean"], color="black", label="Mean")
            label = "The mean's 95% sampling error"
            axes.plot(years, rows["sampling_lower"], ":", label=label, **_SAMPLING)
            axes.plot(years, rows["sampling_upper"], ":", **_SAMPLING)
            curve_axes(axes, labels, years, metric_label(metric))
            options = sensitivity[sensitivity["metric"] == metric]
            _options(beside, options, period, metric_label(metric), labels)
        panels[0].legend()


def _fractiles(axes: Axes, rows: pd.DataFrame) -> None:
    """Bands from the outermost pair inwards, and a line for one that is left over."""
    levels = sorted((float(c.removeprefix(FRACTILE)), c) for c in rows if c.startswith(FRACTILE))
    years, pairs = rows["return_period"], len(levels) // 2
    for depth in range(pairs):
        (low, lower), (high, upper) = levels[depth], levels[-1 - depth]
        label = f"Branches, {100 * low:g}% to {100 * high:g}%"
        shade: dict[str, Any] = {
            "color": _SPREAD,
            "alpha": 0.15 + 0.2 * depth / pairs,
            "linewidth": 0,
        }
        axes.fill_between(years, rows[lower], rows[upper], label=label, **shade)
    for level, column in levels[pairs : len(levels) - pairs]:
        axes.plot(years, rows[column], color=_SPREAD, label=f"Branches, {100 * level:g}%")


def _options(axes: Axes, table: pd.DataFrame, period: float, quantity: str, labels: Labels) -> None:
    """A row for each option, under its set's name. The set that matters most comes first."""
    rows = table[table["return_period"] == period].head(_MOST_OPTIONS)
    if rows.empty:
        axes.set_axis_off()
        axes.text(0.5, 0.5, "No branch set has a choice.", ha="center")
        return
    is_first = (rows["branch_set"] != rows["branch_set"].shift()).to_numpy()
    height, mean = -(np.arange(len(rows)) + is_first.cumsum()), rows["mean"].iloc[0]
    axes.barh(height, rows["value"] - mean, 0.7, left=mean, color=_SPREAD, alpha=0.6)
    if "sampling_lower" in rows:
        ends = rows["sampling_lower"], rows["sampling_upper"]
        axes.hlines(height, *ends, label="95% sampling error", **_SAMPLING)
        axes.legend(loc="best")
    axes.axvline(mean, color="black")
    options = zip(rows["option"].astype(str), rows["weight"], strict=True)
    names = [f"{shortened(name, 30)} ({weight:.2g})" for name, weight in options]
    headings = [shortened(str(name), 36) for name in rows["branch_set"][is_first]]
    axes.set_yticks([*height, *(height[is_first] + 1)], [*names, *headings], fontsize="small")
    for heading in axes.get_yticklabels()[len(names) :]:
        heading.set_fontweight("bold")
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    axes.use_sticky_edges = False
    axes.locator_params(axis="x", nbins=5)
    axes.set(xlabel=shortened(quantity), ylim=(height[-1] - 0.7, 0.7))
    axes.set_title(f"{labels.period_text(period)}, by option (weight)")

"""Zones on a map, and who is cut off."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from shakeway.figures.style import Labels, curve_axes, drawing, map_axes

_ACCESS = {"people_too_far": "#E69F00", "people_cut_off": "#D55E00"}
# A few zones far above the rest would leave all others one colour.
_COLOURED_UP_TO = 0.98


def draw_zones(axes: Axes, zones: pd.DataFrame, values: "pd.Series[float]", label: str) -> None:
    placed = zones.assign(value=values).dropna(subset="lon").sort_values("value")
    top = placed["value"][placed["value"] > 0].quantile(_COLOURED_UP_TO, interpolation="higher")
    dots = axes.scatter(
        placed["lon"],
        placed["lat"],
        np.clip(4000 / len(placed), 5, 90),
        placed["value"],
        cmap="YlOrRd",
        vmin=0,
        vmax=top if top > 0 else 1,
        edgecolors="0.5",
        linewidths=0.2,
    )
    map_axes(axes, placed["lon"].to_numpy(), placed["lat"].to_numpy())
    beyond = "max" if placed["value"].max() > top else "neither"
    axes.figure.colorbar(dots, label=label, shrink=0.85, extend=beyond)


def plot_access(
    paths: Sequence[Path],
    curves: pd.DataFrame,
    zones: pd.DataFrame,
    facilities: pd.DataFrame,
    summary: Mapping[str, Any],
    labels: Labels,
) -> None:
    names = {
        "people_too_far": f"No facility within {summary['within_minutes']:g} minutes",
        "people_cut_off": "No route to any",
    }
    columns = {metric: metric.replace("people", "rate") for metric in _ACCESS}
    mapped = [each for each in _ACCESS if zones[columns[each]].any() and zones["lon"].notna().any()]
    with drawing(paths, labels, "Who is cut off", 1 + len(mapped), size=(4.3, 3.5)) as all_axes:
        for metric, colour in _ACCESS.items():
            rows = curves[curves["metric"] == metric]
            periods = rows["return_period"]
            all_axes[0].plot(periods, rows["baseline"], color=colour, label=names[metric])
            band: dict[str, Any] = {"color": colour, "alpha": 0.2, "linewidth": 0}
            all_axes[0].fill_between(periods, rows["lower"], rows["upper"], **band)
        curve_axes(all_axes[0], labels, periods, "People who lose access, 95% band")
        all_axes[0].legend()
        for axes, metric in zip(all_axes[1:], mapped, strict=True):
            draw_zones(axes, zones, zones[columns[metric]], labels.rate_word)
            axes.plot(facilities["lon"], facilities["lat"], "+", color="#0072B2")
            limit = summary["within_minutes"] if metric == "people_too_far" else np.inf
            never = zones[~(zones["usual_minutes"] <= limit)]
            axes.plot(never["lon"], never["lat"], "x", color="0.4", markersize=4)
            key = "+ a facility" + "; x so even with no damage" * bool(len(never))
            axes.set_title(f"{names[metric]}\n{key}")

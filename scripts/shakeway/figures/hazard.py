"""Hazard maps and disaggregation."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from shakeway.figures.style import LINES, Labels, drawing, map_axes, measure_label, shortened

_SOURCES_SHOWN, _PERIODS_SHOWN = 10, 3


def plot_hazard_maps(paths: Sequence[Path], table: pd.DataFrame, labels: Labels) -> None:
    maps = list(table.groupby(["measure", "return_period"], sort=False))
    columns = min(table["return_period"].nunique(), _PERIODS_SHOWN)
    title = "Hazard maps, on rock" if (table["ground"] == "rock").any() else "Hazard maps"
    with drawing(paths, labels, title, len(maps), columns, (4.6, 4.6)) as all_axes:
        for axes, ((measure, period), rows) in zip(all_axes, maps, strict=True):
            rows = rows.sort_values("intensity")
            size = float(np.clip(9000 / len(rows), 2, 30))
            dots = axes.scatter(
                rows["lon"],
                rows["lat"],
                size,
                rows["intensity"],
                cmap="magma_r",
                linewidths=0,
                rasterized=len(rows) > 5000,
            )
            axes.figure.colorbar(dots, ax=axes, label=measure_label(measure), shrink=0.7)
            axes.set_title(labels.period_text(period))
            map_axes(axes, rows["lon"].to_numpy(), rows["lat"].to_numpy())


def plot_disaggregation(
    paths: Sequence[Path], sources: pd.DataFrame, bins: pd.DataFrame, labels: Labels
) -> None:
    """The mean of all sites, for the first measure."""
    measure = next(iter(sources["measure"]), "no measure")
    sources, bins = (t[(t["site_id"] == "") & (t["measure"] == measure)] for t in (sources, bins))
    periods = sources["return_period"].unique()[-_PERIODS_SHOWN:]
    title = f"Shares in the hazard of {measure}, mean of all sites"
    with drawing(paths, labels, title, 2 * max(len(periods), 1), 2, (5.2, 3.2)) as all_axes:
        for left, right, period in zip(all_axes[::2], all_axes[1::2], periods, strict=False):
            leading = sources[sources["return_period"] == period].nlargest(_SOURCES_SHOWN, "share")
            row = np.arange(len(leading))
            left.barh(row, 100 * leading["share"], color=LINES["milp"]["color"])
            left.set_yticks(row, [shortened(name, 36) for name in leading["source"]])
            left.set(
                xlabel="Share (%)", ylim=(len(row) - 0.4, -0.6), title=labels.period_text(period)
            )
            _draw_bins(right, bins[bins["return_period"] == period])


def _draw_bins(axes: Axes, bins: pd.DataFrame) -> None:
    bins = bins[bins["share"] >= 1e-4]
    axes.set_xlabel("Magnitude")
    if bins["from_km"].isna().all():
        width = bins["to_magnitude"] - bins["from_magnitude"]
        axes.bar(
            bins["from_magnitude"], 100 * bins["share"], width, align="edge", edgecolor="white"
        )
        axes.set_ylabel("Share (%)")
        return
    grid = 100 * bins.pivot(index=["from_km", "to_km"], columns="from_magnitude", values="share")
    step = (bins["to_magnitude"] - bins["from_magnitude"]).iloc[0]
    edges = np.arange(grid.columns[0], grid.columns[-1] + 1.5 * step, step)
    cells = axes.pcolormesh(
        edges, np.arange(len(grid) + 1), grid.reindex(columns=edges[:-1]), cmap="magma_r", vmin=0
    )
    names = [
        f"{near:g} to {far:g}" if far < np.inf else f"over {near:g}" for near, far in grid.index
    ]
    axes.set_yticks(np.arange(len(grid)) + 0.5, names)
    axes.set_ylabel("Rjb (km)")
    axes.grid(False)
    axes.figure.colorbar(cells, ax=axes, label="Share (%)")

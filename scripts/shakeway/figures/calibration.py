"""How well the predictors fit the metrics that were computed on the subset."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from shakeway.base.labels import metric_label
from shakeway.figures.style import LINES, Labels, drawing, shortened


def plot_calibration(
    paths: Sequence[Path], fit: pd.DataFrame, risk: Mapping[str, Any], labels: Labels
) -> None:
    # The delay is the increase in travel time in other units.
    metrics = list(fit[fit["metric"] != "delay_hours"].groupby("metric", sort=False))
    title = "The fit on the subset"
    with drawing(paths, labels, title, max(len(metrics), 1), size=(3.7, 3.6)) as all_axes:
        if not metrics:
            all_axes[0].set_axis_off()
            all_axes[0].text(0.5, 0.5, "No metric was calibrated.", ha="center")
        for axes, (name, rows) in zip(all_axes, metrics, strict=False):
            quality = risk[name]["calibration"]
            axes.axline((rows["computed"].mean(),) * 2, slope=1, color="0.6", linewidth=1)
            axes.scatter(
                rows["predicted"], rows["computed"], 10, LINES["subset"]["color"], alpha=0.7
            )
            verdict = f"Rank correlation {quality['rank_correlation']:.2f}"
            verdict += "" if quality["is_good"] else ": a poor fit"
            axes.set_title(f"{shortened(metric_label(name))}\n{verdict}")
            axes.set(xlabel="Predicted by a fit without this map", ylabel="Computed")
            axes.locator_params(nbins=5)

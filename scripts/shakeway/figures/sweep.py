"""The variants of a sweep in one figure."""

from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd

from shakeway.base.errors import InputError, suggestion
from shakeway.base.labels import metric_label
from shakeway.figures.style import Labels, curve_axes, drawing, graded_colours, shortened

_USUAL = ("bridges_damaged_pct", "travel_time_increase_pct", "lost_trips")


def plot_sweep(
    paths: Sequence[Path],
    curves: pd.DataFrame,
    table: pd.DataFrame,
    metrics: list[str] | None,
    labels: Labels,
) -> None:
    """Curves or, for a study that has none, bars."""
    known = (table if curves.empty else curves)["metric"].unique().tolist()
    if unknown := [name for name in metrics or [] if name not in known]:
        raise InputError(
            f"sweep.metrics: there is no {unknown[0]!r}. {suggestion(unknown[0], known)}"
        )
    shown = metrics or [name for name in _USUAL if name in known] or known
    variants = table["variant"].unique().tolist()
    colours, columns = graded_colours(len(variants)), min(len(shown), 3)
    legend_columns = 2 if columns == 1 else 3
    size = (6.0 if len(shown) == 1 else 3.9, 3.3 + 0.2 * len(variants) / legend_columns)
    with drawing(paths, labels, "Sweep", len(shown), size=size) as all_axes:
        for axes, metric in zip(all_axes, shown, strict=True):
            if curves.empty:
                rows = table[table["metric"] == metric]
                axes.barh(np.arange(len(rows)), rows["value"], 0.6, color=colours)
                axes.set_yticks(np.arange(len(rows)), list(map(shortened, rows["variant"])))
                axes.set(xlabel=metric, ylim=(len(rows) - 0.4, -0.6))
                continue
            for variant, colour, dashes in zip(variants, colours, cycle(("-", "--", "-."))):
                rows = curves[(curves["metric"] == metric) & (curves["variant"] == variant)]
                axes.plot(rows["return_period"], rows["value"], dashes, color=colour)
            base = 1 if metric == "travel_time_ratio" else 0
            curve_axes(axes, labels, curves["return_period"], metric_label(metric), base)
        if not curves.empty:
            names = [shortened(name, 48) for name in variants]
            all_axes[0].figure.legend(
                all_axes[0].lines, names, loc="outside lower center", ncols=legend_columns
            )

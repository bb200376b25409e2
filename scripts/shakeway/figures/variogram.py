"""Semivariograms with their fits, pair counts, and range against period."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shakeway.base.measures import Measure, parse_measure
from shakeway.figures.style import Labels, drawing
from shakeway.shaking.fields.kernels import kernel_of
from shakeway.shaking.fields.spatial import spatial_kernel
from shakeway.study.maps import Correlation

_FORM_COLOURS = {"exponential": "#D55E00", "spherical": "#0072B2", "gaussian": "#009E73"}
_ESTIMATORS = {"matheron": ("Matheron", "o"), "cressie_hawkins": ("Cressie-Hawkins", "+")}
# Each with its periods.
_PUBLISHED = {
    "Jayaram & Baker, clustered Vs30": (Correlation(), 0.01, 10),
    "Esposito & Iervolino, ESD": (Correlation(model="esposito_iervolino"), 0.1, 2.85),
    "Esposito & Iervolino, ITACA": (
        Correlation(model="esposito_iervolino", dataset="ITACA"),
        0.1,
        2,
    ),
}


def plot_semivariograms(
    paths: Sequence[Path], bins: pd.DataFrame, fits: pd.DataFrame, labels: Labels
) -> None:
    measures = list(bins[bins["used"]].groupby("measure", sort=False))
    with drawing(paths, labels, "Semivariograms", len(measures), size=(3.7, 2.9)) as all_axes:
        for axes, (measure, rows) in zip(all_axes, measures, strict=True):
            for name, (label, marker) in _ESTIMATORS.items():
                axes.plot(
                    (rows["from_km"] + rows["to_km"]) / 2,
                    rows[name],
                    marker,
                    color="0.25",
                    markersize=3.5,
                    label=label,
                )
            ours = fits[fits["measure"] == measure]
            used, km = ours[ours["used"]].iloc[0], np.linspace(0, rows["to_km"].max(), 200)
            for row in ours[
                (ours["estimator"] == used.estimator) & (ours["fit"] == used.fit)
            ].itertuples():
                line: dict[str, Any] = {
                    "color": _FORM_COLOURS[row.form],
                    "linewidth": 2 if row.used else 0.8,
                }
                axes.plot(
                    km,
                    1 - kernel_of(row.form, row.range_km)(km),
                    label=f"{row.form}, {row.fit}",
                    **line,
                )
            axes.set_title(
                f"{measure}: {used.range_km:.3g} km ({used.lower_km:.3g} to {used.upper_km:.3g})"
            )
            axes.set(
                xlabel="Separation (km)", ylabel="Semivariance", xlim=(0, km[-1]), ylim=(0, None)
            )
        all_axes[0].legend(fontsize=7.5, loc="lower right")


def plot_pair_counts(paths: Sequence[Path], bins: pd.DataFrame, labels: Labels) -> None:
    with drawing(paths, labels, "Pairs of stations", size=(6.4, 3.4)) as (axes,):
        for measure, rows in bins.groupby("measure", sort=False):
            axes.stairs(
                rows["pairs"], [0, *rows["to_km"]], baseline=None, label=measure, linewidth=1.2
            )
        axes.set(
            xlabel="Separation (km)", ylabel="Pairs in the bin", xlim=(0, None), ylim=(0, None)
        )
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def plot_ranges(
    paths: Sequence[Path], fits: pd.DataFrame, model: dict[str, Any], labels: Labels
) -> None:
    used = fits[fits["used"]]
    measures = [parse_measure(name) for name in used["measure"]]
    is_pgv = np.array([measure.kind == "PGV" for measure in measures])
    periods = np.where(is_pgv, 1.0, [measure.period for measure in measures])
    longest = max(periods.max(), 1.0)
    with drawing(paths, labels, "Range against period", size=(6.4, 4.2)) as (axes,):
        axes.vlines(periods, used["lower_km"], used["upper_km"], color="0.25", linewidth=1)
        method = "{form}, {fit}, {estimator}".format(**model)
        for shown, marker, label in (
            (~is_pgv, "o", f"Fitted ({method}), 95% interval"),
            (is_pgv, "s", "PGV, drawn at 1 s"),
        ):
            if shown.any():
                axes.plot(
                    periods[shown], used["range_km"][shown], marker, color="0.25", label=label
                )
        if line := model["line"]:
            intercept, slope = line["intercept_km"], line["slope_km_per_s"]
            axes.plot(
                [0, longest],
                [intercept, intercept + slope * longest],
                color="#D55E00",
                label=f"b(T) = {intercept:.1f} {slope:+.1f} T",
            )
        for (name, (settings, first, last)), colour in zip(
            _PUBLISHED.items(), ("#0072B2", "#009E73", "#CC79A7"), strict=True
        ):
            span = np.linspace(first, min(last, longest), 100)
            ranges = [spatial_kernel(settings, Measure("SA", period)).range_km for period in span]
            axes.plot(span, ranges, "--", color=colour, linewidth=1, label=name)
        axes.set(xlabel="Period (s), with PGA at 0", ylabel="Range (km)", ylim=(0, None))
        axes.figure.legend(loc="outside lower center", ncols=2, fontsize=8)

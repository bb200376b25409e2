"""One map's shaking, beside the damage that it does."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm

from shakeway.arrays import Flags, Floats, Integers
from shakeway.curves import curve_of
from shakeway.damage.bridges import STATES, Bridges
from shakeway.figures.style import (
    Labels,
    drawing,
    map_axes,
    measure_label,
    plain_log_ticks,
    shortened,
)
from shakeway.hazard.sites import Sites
from shakeway.network.model import Network

_STATE_COLOURS = ("0.72", "#F0E442", "#E69F00", "#D55E00", "#5B0A28")
_SHOWN_RETURN_PERIOD = 475


@dataclass(frozen=True)
class Event:
    source: str
    magnitude: float
    map_id: str
    # WKT, or empty.
    outline: str
    measure: str
    intensity: Floats


@dataclass(frozen=True)
class Harm:
    bridges: Bridges
    state: Integers
    network: Network | None
    closed: Flags | None


def typical_map(severity: Floats, rates: Floats, labels: Labels) -> int:
    """The map at about the 475-year severity, or the median one of a scenario."""
    period = np.array([2.0 if labels.conditional else _SHOWN_RETURN_PERIOD])
    return int(np.abs(severity - curve_of(severity, rates, period)).argmin())


def plot_shaking_map(
    paths: Sequence[Path], sites: Sites, event: Event, harm: Harm | None, labels: Labels
) -> None:
    size = float(np.clip(9000 / len(sites), 2, 30))
    with drawing(
        paths, labels, "Shaking and damage" if harm else "Shaking", 1 + bool(harm), size=(5.2, 5.6)
    ) as panels:
        _draw_shaking(panels[0], sites, event, size)
        if harm:
            _draw_harm(panels[1], harm, size)
        for axes in panels:
            _draw_outline(axes, event.outline)
            map_axes(axes, sites.lon, sites.lat)
            if axes.get_legend_handles_labels()[0]:
                axes.legend(loc="lower left", fontsize=8)


def _draw_shaking(axes: Axes, sites: Sites, event: Event, size: float) -> None:
    highest = float(event.intensity.max()) or 1.0
    lowest = min(max(float(event.intensity.min()), highest / 100), highest / 2)
    order = np.argsort(event.intensity)
    dots = axes.scatter(
        sites.lon[order],
        sites.lat[order],
        size,
        np.maximum(event.intensity[order], lowest),
        cmap="magma_r",
        norm=LogNorm(lowest, highest),
        linewidths=0,
        rasterized=len(sites) > 5000,
    )
    bar = axes.figure.colorbar(dots, ax=axes, label=measure_label(event.measure), shrink=0.7)
    plain_log_ticks(bar.ax.yaxis, highest / lowest)
    axes.set_title(
        f"Map {shortened(event.map_id, 12)}: M {event.magnitude:.3g}, {shortened(event.source, 36)}"
    )


def _draw_harm(axes: Axes, harm: Harm, size: float) -> None:
    roads, title = harm.network, "Bridges"
    if roads and harm.closed is not None:
        title += f"; {harm.closed.sum():,} of {len(harm.closed):,} links closed"
        if np.isfinite(roads.node_lon).any():
            ends = np.column_stack([roads.node_lon, roads.node_lat])[
                np.column_stack([roads.tail, roads.head])
            ]
            axes.add_collection(LineCollection(list(ends), colors="0.75", linewidths=0.8, zorder=1))
            closed = list(ends[harm.closed])
            axes.add_collection(
                LineCollection(
                    closed, colors="black", linewidths=1.4, zorder=1.5, label="Closed link"
                )
            )
    for state, (name, colour) in enumerate(
        zip(("no damage", *STATES), _STATE_COLOURS, strict=True)
    ):
        if (shown := harm.state == state).any():
            axes.scatter(
                harm.bridges.lon[shown],
                harm.bridges.lat[shown],
                size * (0.4 + 0.4 * state),
                colour,
                linewidths=0,
                zorder=2,
                label=f"{name.capitalize()} ({shown.sum():,})",
            )
    axes.set_title(title)


def _draw_outline(axes: Axes, outline: str) -> None:
    for index, part in enumerate(shapely.get_parts(shapely.from_wkt(outline)) if outline else []):
        points = shapely.get_coordinates(part)
        marker = "*" if len(points) == 1 else ""
        axes.plot(*points.T, color="#0072B2", marker=marker, label=None if index else "Rupture")

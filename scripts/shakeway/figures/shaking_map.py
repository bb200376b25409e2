"""One map's shaking, beside the damage that it does."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm

from shakeway.assets.bridges.model import Bridges
from shakeway.assets.network.model import Network
from shakeway.assets.sites import Sites
from shakeway.base.arrays import Floats, Integers
from shakeway.base.curves import nearest_to_curve
from shakeway.figures.style import (
    Labels,
    drawing,
    map_axes,
    measure_label,
    plain_log_ticks,
    shortened,
)

_STATE_COLOURS = LinearSegmentedColormap.from_list(
    "states", ("#F0E442", "#E69F00", "#D55E00", "#5B0A28")
)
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
    capacity_loss: Floats | None


def typical_map(severity: Floats, rates: Floats, labels: Labels) -> int:
    """The map at about the 475-year severity, or the median one of a scenario."""
    period = np.array([2.0 if labels.conditional else _SHOWN_RETURN_PERIOD])
    return int(nearest_to_curve(severity, rates, period)[0])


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
            draw_outline(axes, event.outline)
            map_axes(axes, sites.lon, sites.lat)
            if axes.get_legend_handles_labels()[0]:
                axes.legend(
                    loc="lower left", fontsize=8, frameon=True, framealpha=0.85, edgecolor="none"
                )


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
    if roads and (lost := harm.capacity_loss) is not None:
        title += f"; {(lost >= 1).sum():,} of {len(lost):,} links closed"
        draw_roads(axes, roads)
        for which, colour, label in (
            ((lost > 0) & (lost < 1), "#56B4E9", "Less capacity"),
            (lost >= 1, "black", "Closed link"),
        ):
            if lines := roads.shapes.take(which).paths():
                axes.add_collection(
                    LineCollection(lines, colors=colour, linewidths=1.4, zorder=1.5, label=label)
                )
    count = len(harm.bridges.states)
    colours = ["0.72", *_STATE_COLOURS(np.linspace(0, 1, count) if count > 1 else [1.0])]
    for state, (name, colour) in enumerate(
        zip(("no damage", *harm.bridges.states), colours, strict=True)
    ):
        if (shown := harm.state == state).any():
            axes.scatter(
                harm.bridges.lon[shown],
                harm.bridges.lat[shown],
                size * (0.4 + 1.6 * state / count),
                color=colour,
                linewidths=0,
                zorder=2,
                label=f"{name.capitalize()} ({shown.sum():,})",
            )
    axes.set_title(title)


def draw_roads(axes: Axes, network: Network) -> None:
    lines = network.shapes.paths()
    axes.add_collection(
        LineCollection(lines, colors="0.75", linewidths=0.8, zorder=1, rasterized=len(lines) > 5000)
    )


def draw_outline(axes: Axes, outline: str) -> None:
    for index, part in enumerate(shapely.get_parts(shapely.from_wkt(outline)) if outline else []):
        points = shapely.get_coordinates(part)
        marker = "*" if len(points) == 1 else ""
        axes.plot(*points.T, color="#0072B2", marker=marker, label=None if index else "Rupture")

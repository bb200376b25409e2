"""Each kind of ground failure, on the map of the subset where it is most widespread."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.colors import LogNorm

from shakeway.assets.network.model import Network
from shakeway.assets.sites import Sites
from shakeway.figures.shaking_map import Event, draw_outline, draw_roads
from shakeway.figures.style import Labels, drawing, map_axes, plain_log_ticks, shortened

# By variable: its label, and the metric that picks its map.
PANELS = {
    "lateral_spread_m": ("Lateral spread (m)", "sites_liquefied_pct"),
    "settlement_m": ("Settlement (m)", "sites_liquefied_pct"),
    "landslide_m": ("Landslide displacement (m)", "sites_sliding_pct"),
    "fault_displacement_m": ("Fault displacement (m)", "sites_faulted_pct"),
    "strain": ("Transient strain", "peak_strain_pct"),
}


def plot_ground_failure(
    paths: Sequence[Path],
    sites: Sites,
    events: Mapping[str, Event],
    roads: Network | None,
    labels: Labels,
) -> None:
    size = float(np.clip(9000 / len(sites), 2, 30))
    with drawing(paths, labels, "Ground failure", len(events), size=(4.4, 4.6)) as panels:
        for axes, (name, event) in zip(panels, events.items(), strict=True):
            values, failed = event.intensity, np.flatnonzero(event.intensity > 0)
            if roads:
                draw_roads(axes, roads)
            axes.scatter(
                sites.lon, sites.lat, size / 4, "0.6", linewidths=0, rasterized=len(sites) > 5000
            )
            title = (
                f"Map {shortened(event.map_id, 12)}: M {event.magnitude:.3g}, "
                f"{shortened(event.source, 24)}"
            )
            axes.set_title(title if len(failed) else f"{PANELS[name][0]}: none in the subset")
            if len(failed):
                failed, highest = failed[np.argsort(values[failed])], float(values.max())
                lowest = min(max(float(values[failed[0]]), highest / 300), highest / 3)
                dots = axes.scatter(
                    sites.lon[failed],
                    sites.lat[failed],
                    size * (1 if name == "strain" else 1.5),
                    np.maximum(values[failed], lowest),
                    cmap="viridis_r",
                    norm=LogNorm(lowest, highest),
                    linewidths=0,
                    zorder=3,
                    rasterized=len(failed) > 5000,
                )
                bar = axes.figure.colorbar(dots, ax=axes, label=PANELS[name][0], shrink=0.7)
                plain_log_ticks(bar.ax.yaxis, highest / lowest)
                draw_outline(axes, event.outline)
            map_axes(axes, sites.lon, sites.lat)

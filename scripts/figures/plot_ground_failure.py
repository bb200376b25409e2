"""Draws each kind of ground failure as a map."""

from pathlib import Path

from shakeway.assets.network.model import Network
from shakeway.assets.sites import Sites
from shakeway.base.metrics import read_metrics
from shakeway.damage.ground_failure.store import read_failures, variables_of
from shakeway.figures.ground_failure import PANELS, plot_ground_failure
from shakeway.figures.shaking_map import Event
from shakeway.figures.style import Labels
from shakeway.hazard.medians import read_outline
from shakeway.selection.subset import Subset
from shakeway.shaking.maps.plan import MapPlan
from shakeway.study.ground import GroundFailure


def main(
    failures: list[Path],
    metrics: list[Path],
    plan: Path,
    sites: Path,
    subset: Path,
    medians: Path | None,
    network: Path | None,
    figure: list[Path],
    settings: GroundFailure,
    labels: Labels,
) -> None:
    all_maps, maps, events = MapPlan.load(plan), Subset.load(subset).maps, {}
    extent = read_metrics(metrics, len(all_maps))
    for name in (name for name in PANELS if name in variables_of(settings)):
        number = int(maps[extent[PANELS[name][1]][maps].argmax()])
        rupture = all_maps.rupture[number]
        events[name] = Event(
            source=all_maps.source[rupture],
            magnitude=all_maps.magnitude[rupture],
            map_id=all_maps.ids[number],
            outline=read_outline(medians, rupture) if medians else "",
            measure=name,
            intensity=read_failures(failures, number)[name],
        )
    plot_ground_failure(
        figure, Sites.load(sites), events, Network.load(network) if network else None, labels
    )

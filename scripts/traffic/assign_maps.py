"""Writes the network's metrics and each zone's delay, on the subset or on a part of all maps."""

from pathlib import Path

from shakeway.assets.network.model import Network
from shakeway.base.metrics import MapMetrics
from shakeway.damage.links import read_cases
from shakeway.damage.store import maps_in
from shakeway.selection.subset import Subset
from shakeway.study import network as study
from shakeway.study.damage import Damage
from shakeway.traffic.performance import PerformanceModel


def main(
    damage: list[Path],
    subset: Path | None,
    network: Path,
    bridge_links: Path,
    metrics: Path,
    zones: Path,
    settings: study.Assignment,
    places: study.Network | None,
    linking: Damage,
    threads: int,
) -> None:
    wanted = Subset.load(subset).maps if subset else None
    maps, cases = maps_in(damage, wanted), read_cases(damage, bridge_links, linking, wanted)
    roads = Network.load(network)
    model = PerformanceModel(roads, settings, places)
    columns, outcomes = model.evaluate(cases, threads)
    if settings.method == "equilibrium":
        columns["gap"] = outcomes.gap
    MapMetrics.of(maps, columns).save(metrics)
    delay = outcomes.zone_hours - model.assigner.intact.zone_hours
    MapMetrics(maps, roads.zone_names, delay.T).save(zones)

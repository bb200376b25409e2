"""Writes the network's metrics and each zone's delay, on the subset or on a part of all maps."""

from pathlib import Path

from shakeway.damage.closures import BridgeLinks
from shakeway.damage.sampling import damaged_bridges, maps_in
from shakeway.network.model import Network
from shakeway.risk.metrics import MapMetrics
from shakeway.selection.subset import Subset
from shakeway.study import network as study
from shakeway.traffic.performance import PerformanceModel
from shakeway.workflow.job import run_job


def main(
    damage: list[Path],
    subset: Path | None,
    network: Path,
    bridge_links: Path,
    metrics: Path,
    zones: Path,
    settings: study.Assignment,
    places: study.Network,
    closes_at: str,
    threads: int,
) -> None:
    maps = Subset.load(subset).maps if subset else maps_in(damage)
    cases = BridgeLinks.load(bridge_links).cases(damaged_bridges(damage, closes_at, maps))
    roads = Network.load(network)
    model = PerformanceModel(roads, settings, places)
    columns, outcomes = model.evaluate(cases, threads)
    if settings.method == "equilibrium":
        columns["gap"] = outcomes.gap
    MapMetrics.of(maps, columns).save(metrics)
    delay = outcomes.zone_hours - model.assigner.intact.zone_hours
    MapMetrics(maps, roads.node_ids[roads.zones], delay.T).save(zones)


if __name__ == "__main__":
    run_job(main)

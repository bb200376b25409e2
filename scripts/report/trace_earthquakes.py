"""Writes the earthquakes that the report's map offers."""

from pathlib import Path

import numpy as np

from shakeway.assets.bridges.closures import BridgeLinks
from shakeway.assets.network.model import Network
from shakeway.assets.sites import Sites
from shakeway.base.arrays import Floats
from shakeway.damage.links import LinkModel
from shakeway.damage.store import DamageMaps, maps_in, read_damage
from shakeway.files.results import read_csv
from shakeway.hazard.medians import read_outline
from shakeway.report.earthquakes import MOST_SITES_SHOWN, Earthquakes, typical_of
from shakeway.selection.subset import Subset
from shakeway.shaking.maps.plan import MapPlan
from shakeway.shaking.maps.store import MapStore
from shakeway.study.damage import Damage
from shakeway.study.network import Assignment
from shakeway.traffic.assignment import Assigner


def main(
    maps: list[Path],
    plan: Path,
    sites: Path,
    subset: Path,
    medians: Path | None,
    damage: list[Path],
    by_map: Path,
    network: Path | None,
    bridge_links: Path | None,
    flows: Path | None,
    earthquakes: Path,
    measure: str,
    periods: list[float],
    linking: Damage,
    assignment: Assignment,
) -> None:
    store, all_maps, chosen = MapStore(maps), MapPlan.load(plan), Subset.load(subset)
    metric = "travel_time_increase_pct" if network else "bridges_damaged_pct"
    severity = read_csv(by_map).groupby("map_id", sort=False)[metric].mean()
    shown, years = typical_of(
        severity[all_maps.ids[chosen.maps]].to_numpy(), chosen.rates, np.array(periods)
    )
    numbers, places = chosen.maps[shown], Sites.load(sites)
    # Each map's first damage map, in the order in which they are shown.
    rows = np.searchsorted(maps_in(damage, np.sort(numbers)), numbers)
    harm = DamageMaps.joined(read_damage(damage, np.sort(numbers))).take(rows)
    loss: Floats = np.zeros((len(numbers), 0))
    added = loss
    if network and bridge_links and flows and (roads := Network.load(network)).shapes.known.any():
        cases = LinkModel(BridgeLinks.load(bridge_links), linking).cases([harm])
        usual = read_csv(flows)["flow_veh_h"].to_numpy()
        loss, added = (
            cases.capacity_loss.toarray(),
            Assigner(roads, assignment).flows(cases) - usual,
        )
    some, ruptures = (
        slice(None, None, 1 + len(places) // MOST_SITES_SHOWN),
        all_maps.rupture[numbers],
    )
    Earthquakes(
        measure=measure,
        sites=np.column_stack([places.lon, places.lat])[some],
        periods=years,
        map_ids=all_maps.ids[numbers],
        sources=all_maps.source[ruptures],
        magnitudes=all_maps.magnitude[ruptures],
        outlines=np.array([read_outline(medians, each) if medians else "" for each in ruptures]),
        intensity=np.exp(store.take(numbers)[:, some, store.measures.index(measure)]),
        is_damaged=harm.state >= linking.closing_state,
        capacity_loss=loss,
        added_flow=added,
    ).save(earthquakes)

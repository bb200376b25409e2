"""Draws the shaking and the damage of one map of the subset."""

from pathlib import Path

import numpy as np

from shakeway.assets.bridges.model import Bridges
from shakeway.assets.network.model import Network
from shakeway.assets.sites import Sites
from shakeway.damage.links import read_cases
from shakeway.damage.store import read_damage
from shakeway.figures.shaking_map import Event, Harm, plot_shaking_map, typical_map
from shakeway.figures.style import Labels
from shakeway.hazard.medians import read_outline
from shakeway.selection.subset import Subset
from shakeway.shaking.maps.plan import MapPlan
from shakeway.shaking.maps.store import MapStore
from shakeway.study.damage import Damage


def main(
    maps: list[Path],
    plan: Path,
    sites: Path,
    subset: Path,
    medians: Path | None,
    bridges: Path | None,
    damage: list[Path],
    network: Path | None,
    bridge_links: Path | None,
    figure: list[Path],
    labels: Labels,
    measure: str,
    linking: Damage,
) -> None:
    store, all_maps, chosen = MapStore(maps), MapPlan.load(plan), Subset.load(subset)
    intensity = np.exp(store.take(chosen.maps)[..., store.measures.index(measure)])
    shown = typical_map(intensity.mean(axis=1), chosen.rates, labels)
    number = chosen.maps[[shown]]
    rupture = all_maps.rupture[number[0]]
    event = Event(
        source=all_maps.source[rupture],
        magnitude=all_maps.magnitude[rupture],
        map_id=all_maps.ids[number[0]],
        outline=read_outline(medians, rupture) if medians else "",
        measure=measure,
        intensity=intensity[shown],
    )
    harm, roads, lost = None, None, None
    if network and bridge_links:
        cases = read_cases(damage, bridge_links, linking, number)
        roads, lost = Network.load(network), cases.capacity_loss[:1].toarray()[0]
    if bridges:
        harm = Harm(Bridges.load(bridges), next(read_damage(damage, number)).state[0], roads, lost)
    plot_shaking_map(figure, Sites.load(sites), event, harm, labels)

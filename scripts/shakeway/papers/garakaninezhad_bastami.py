"""Garakaninezhad & Bastami: the ratio of travel times, by the range of the damage indices."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from shakeway.assets.bridges.closures import BridgeLinks
from shakeway.assets.bridges.model import Bridges
from shakeway.base.arrays import Floats, Integers
from shakeway.base.curves import curve_of
from shakeway.base.labels import metric_label
from shakeway.base.parallel import Progress
from shakeway.damage.links import LinkModel
from shakeway.damage.sampling import DamageSampler, loads_of
from shakeway.decisions.delays import DelayMeter
from shakeway.figures.style import Labels, curve_axes, drawing, graded_colours
from shakeway.papers.outputs import Outputs
from shakeway.shaking.maps.store import MapStore
from shakeway.study.damage import Damage, DamageIndex
from shakeway.study.decisions import Papers
from shakeway.traffic.assignment import Assigner

# The article gives no variance. This stands in where the study has none either.
_VARIATION = 0.5


def travel_time_ratios(
    store: MapStore,
    maps: Integers,
    bridges: Bridges,
    links: BridgeLinks,
    assigner: Assigner,
    harm: Damage,
    settings: Papers,
    seed: int,
    threads: int,
) -> Iterator[tuple[float, Floats]]:
    """For each range, over (map, damage map), with the same random numbers."""
    loads = [
        loads_of(store, slice(number, number + 1), bridges, None, None) for number in maps.tolist()
    ]
    index = harm.index or DamageIndex(
        means=np.interp(np.linspace(0, 3, len(harm.states)), range(4), DamageIndex().means).tolist()
    )
    progress = Progress("damage ranges", len(maps) * len(settings.damage_ranges_km))
    for turn, range_km in enumerate(settings.damage_ranges_km):
        fields = index.model_copy(
            update={"range_km": range_km, "variation": index.variation or _VARIATION}
        )
        own = harm.model_copy(
            update={
                "index": fields,
                "effects": None,
                "roads": None,
                "per_map": settings.damage_maps,
            }
        )
        sampler, meter = (
            DamageSampler(bridges, own),
            DelayMeter(assigner, LinkModel(links, own), threads),
        )
        increase = []
        for number, each in enumerate(loads):
            increase.append(
                np.concatenate(
                    [meter.measure(block)[1] for block in sampler.sample(each, seed, number)]
                )
            )
            progress.update(turn * len(maps) + number)
        yield range_km, 1 + np.array(increase) / 100


def plot_ratios(
    outputs: Outputs, ratios: dict[float, Floats], rates: Floats, periods: Floats, labels: Labels
) -> None:
    curves = {km: 1 + curve_of(each - 1, rates, periods) for km, each in ratios.items()}
    table = pd.concat(
        pd.DataFrame({"range_km": km, "return_period": periods, "ratio": curve})
        for km, curve in curves.items()
    )
    first_km, first = next(iter(curves.items()))
    title = "Travel time by the range of the damage indices"
    with drawing(outputs.figure("travel_time_ratio", table), labels, title, 2, size=(4.8, 3.4)) as (
        ratio,
        change,
    ):
        for (km, curve), colour in zip(curves.items(), graded_colours(len(curves)), strict=True):
            ratio.plot(periods, curve, color=colour, label=f"{km:g} km")
            change.plot(periods, 100 * (curve / first - 1), color=colour)
        curve_axes(ratio, labels, periods, metric_label("travel_time_ratio"), base=1)
        curve_axes(change, labels, periods, f"Against {first_km:g} km (%)")
        ratio.legend()

"""The risk of each bridge and link, from all the maps."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from shakeway.assets.bridges.model import Bridges
from shakeway.base.arrays import Floats
from shakeway.damage.links import LinkModel
from shakeway.damage.store import maps_in, read_damage, with_rows
from shakeway.shaking.maps.plan import MapPlan


def damage_rates(
    damage: Sequence[Path], plan: MapPlan, bridges: Bridges, links: LinkModel | None
) -> tuple[pd.DataFrame, Floats | float]:
    """Each bridge's rate of each state or worse, and each link's rate of being closed."""
    maps = maps_in(damage)
    rate = plan.rate[maps] * len(plan) / len(maps)
    states = len(bridges.states) + 1
    in_state, closed = np.zeros(states * len(bridges)), 0.0
    for rows, block in with_rows(read_damage(damage)):
        ours = rate[rows]
        row, bridge = np.nonzero(block.state)
        in_state += np.bincount(
            bridge * states + block.state[row, bridge], ours[row], len(in_state)
        )
        closed += ours @ links.cases([block]).closures if links else 0.0
    reached = np.cumsum(in_state.reshape(-1, states)[:, ::-1], axis=1)[:, ::-1]
    columns = {
        "bridge_id": bridges.ids,
        "name": bridges.names,
        "lon": bridges.lon,
        "lat": bridges.lat,
    }
    rates = {f"rate_{state}": reached[:, index] for index, state in enumerate(bridges.states, 1)}
    return pd.DataFrame({**columns, "hazus_class": bridges.hazus_class, **rates}), closed

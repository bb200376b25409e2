"""Traffic while damage is repaired, from the restoration curves of HAZUS."""

from collections.abc import Sequence
from typing import get_args

import numpy as np

from shakeway.base.arrays import Floats, Integers, distinct_rows
from shakeway.base.coefficients import read_coefficients
from shakeway.damage.store import DamageMaps
from shakeway.study.damage import RoadState
from shakeway.study.decisions import Recovery

# Where the days of the sum lie on each state's curve, in standard deviations.
_STEPS = np.array([-1.5, -0.75, 0, 0.75, 1.5, 2.5, 4])


class Repairs:
    """HAZUS gives the share that works again by day t as Phi((t - mean) / sd).

    We read that as the distribution of the day on which a bridge or a road reopens, whole.
    """

    def __init__(
        self,
        damage: DamageMaps,
        states: Sequence[str],
        settings: Recovery,
        random: np.random.Generator,
        road_of_link: Integers | None = None,
    ) -> None:
        known = _hazus_curves("bridge_damage_states") | settings.restoration_days
        self._damage, self._curves = damage, np.array([known[state] for state in states])
        # An expected index is above zero even in no state, and passes with the mildest.
        mean, sd = self._curves[np.maximum(damage.state.astype(int) - 1, 0)].transpose(2, 0, 1)
        self._bridge_day = mean + sd * random.standard_normal(mean.shape)
        if damage.road_state is not None and road_of_link is not None:
            curves = _hazus_curves("road_damage_states") | settings.road_restoration_days
            of_roads = np.array([curves[state] for state in get_args(RoadState)])
            damaged = damage.road_state.tocoo()
            mean, sd = of_roads[damaged.data - 1].T
            # Both directions of a road reopen together.
            roads, road = distinct_rows(np.column_stack([damaged.row, road_of_link[damaged.col]]))
            self._road_day = mean + sd * random.standard_normal(len(roads))[road]
            self._curves = np.vstack([self._curves, of_roads])

    def days(self, wanted: Sequence[float]) -> Floats:
        """Enough days to sum over: from just after the earthquake until all is repaired."""
        on_curves = (self._curves[:, :1] + self._curves[:, 1:] * _STEPS).round(1)
        return np.unique([1e-9, *wanted, *on_curves[on_curves > 0]])

    def left_on(self, day: float) -> DamageMaps:
        state, index, roads = self._damage
        waiting = self._bridge_day > day
        if roads is not None:
            roads = roads.copy()
            roads.data *= self._road_day > day
        return DamageMaps(state * waiting, None if index is None else index * waiting, roads)


def _hazus_curves(table: str) -> dict[str, tuple[float, float]]:
    return {
        row["name"]: (float(row["restoration_mean_days"]), float(row["restoration_sd_days"]))
        for row in read_coefficients(table)
    }

"""The delay of many damage maps, of which many are alike."""

import hashlib

import numpy as np

from shakeway.base.arrays import Floats, blocks
from shakeway.damage.links import LinkModel
from shakeway.damage.store import DamageMaps
from shakeway.traffic.assignment import Assigner
from shakeway.traffic.performance import traffic_metrics

METRICS = ("delay_hours", "travel_time_increase_pct", "lost_trips")
_CASES_AT_ONCE = 512


class DelayMeter:
    """Solves each state of the network once."""

    def __init__(self, assigner: Assigner, links: LinkModel, threads: int = 1) -> None:
        self._assigner, self._links, self._threads = assigner, links, threads
        self._known: dict[bytes, Floats] = {}

    @property
    def solved(self) -> int:
        return len(self._known)

    def measure(self, damage: DamageMaps) -> Floats:
        """Over (metric, damage map)."""
        rows = np.arange(len(damage.state))
        cases = self._links.cases(
            damage.take(rows[some]) for some in blocks(len(rows), _CASES_AT_ONCE)
        )
        keys = [hashlib.blake2b(key, digest_size=16).digest() for key in cases.keys()]  # noqa: SIM118
        new = list({key: row for row, key in enumerate(keys) if key not in self._known}.values())
        for some in blocks(len(new), _CASES_AT_ONCE):
            outcomes = self._assigner.assign(cases.take(np.array(new[some])), self._threads)
            metrics = traffic_metrics(self._assigner, outcomes)
            values = np.column_stack([metrics[name] for name in METRICS])
            self._known |= dict(zip((keys[row] for row in new[some]), values, strict=True))
        return np.array([self._known[key] for key in keys]).reshape(-1, len(METRICS)).T

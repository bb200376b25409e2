"""Choosing bridges to strengthen, by the expected delay that it avoids."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from shakeway.base.arrays import Flags, Floats, Integers, blocks, offsets
from shakeway.base.parallel import Progress
from shakeway.damage.store import DamageMaps
from shakeway.decisions.delays import DelayMeter

_CANDIDATES_AT_ONCE = 24


@dataclass(frozen=True)
class Trial:
    """The same earthquakes and the same luck, with no bridge strengthened and with all."""

    weak: DamageMaps
    strong: DamageMaps
    rate: Floats

    def with_retrofits(self, chosen: Flags, rows: Integers | None = None) -> DamageMaps:
        """`chosen` is over bridges, or over (row, bridge)."""
        weak, strong = (
            each if rows is None else each.take(rows) for each in (self.weak, self.strong)
        )
        index = weak.damage_index
        if index is not None and strong.damage_index is not None:
            index = np.where(chosen, strong.damage_index, index)
        return DamageMaps(np.where(chosen, strong.state, weak.state), index, weak.road_state)

    def differs(self) -> Flags:
        """Over (damage map, bridge)."""
        if self.weak.damage_index is None:
            return self.weak.state != self.strong.state
        return self.weak.damage_index != self.strong.damage_index


class Step(NamedTuple):
    bridges: Integers
    avoided_hours: float


class Search:
    """Greedy, by delay avoided for its cost. A candidate is one bridge, or several in series."""

    def __init__(
        self, trial: Trial, meter: DelayMeter, cost: Floats, groups: Sequence[Integers]
    ) -> None:
        self._trial, self._meter, self._cost, self._differs = trial, meter, cost, trial.differs()
        members = [*np.arange(len(cost))[:, None], *groups]
        counts = np.array(list(map(len, members)))
        self._members = csr_array(
            (np.ones(counts.sum()), np.concatenate(members), offsets(counts)),
            shape=(len(members), len(cost)),
        )
        self._chosen, self._delay = np.zeros(len(cost), bool), meter.measure(trial.weak)[0]
        self._gain, self._is_fresh = np.zeros(len(members)), np.zeros(len(members), bool)
        self._evaluate(np.arange(len(members)), Progress("ranking the bridges", len(members)))
        # The expected delay that strengthening each bridge, and no other, avoids.
        self.alone = self._gain[: len(cost)].copy()

    def choose(self, budget: float, at_least: int) -> list[Step]:
        """Ends early if nothing affordable avoids any delay."""
        steps, progress = [], Progress("choosing retrofits", budget)
        while (best := self._best(budget - self._cost[self._chosen].sum(), at_least)) is not None:
            added = (self._members[[best]].toarray()[0] > 0) & ~self._chosen
            steps.append(Step(np.flatnonzero(added), float(self._gain[best])))
            self._chosen |= added
            self._delay = self._meter.measure(self._trial.with_retrofits(self._chosen))[0]
            self._is_fresh[:] = False
            # What a bridge in series with these is worth can have jumped.
            in_series = (self._members @ added > 0) @ self._members > 0
            self._evaluate(np.flatnonzero(self._members @ in_series))
            progress.update(self._cost[self._chosen].sum())
        return steps

    def _best(self, left: float, at_least: int) -> int | None:
        """Old gains say which to evaluate again, until the leaders' are all current."""
        price = self._members @ (self._cost * ~self._chosen)
        affordable = np.flatnonzero((price > 0) & (price <= left * (1 + 1e-9)))
        wanted = at_least
        while len(affordable):
            ranked = affordable[
                np.argsort(-self._gain[affordable] / price[affordable], kind="stable")
            ]
            if len(stale := ranked[:wanted][~self._is_fresh[ranked[:wanted]]]):
                self._evaluate(stale)
                wanted = 1
            elif self._gain[ranked[0]] > 0:
                return int(ranked[0])
            elif self._is_fresh[affordable].all():
                break
            else:
                wanted = len(affordable)
        return None

    def _evaluate(self, candidates: Integers, progress: Progress | None = None) -> None:
        for some in blocks(len(candidates), _CANDIDATES_AT_ONCE):
            added = (self._members[candidates[some]].toarray() > 0) & ~self._chosen
            rows = [np.flatnonzero(self._differs[:, each].any(axis=1)) for each in added]
            which, row = (
                np.repeat(np.arange(len(added)), list(map(len, rows))),
                np.concatenate(rows),
            )
            delay = self._meter.measure(
                self._trial.with_retrofits(added[which] | self._chosen, row)
            )[0]
            avoided = self._trial.rate[row] * (self._delay[row] - delay)
            self._gain[candidates[some]] = np.bincount(which, avoided, len(added))
            if progress:
                progress.update(some.stop)
        self._is_fresh[candidates] = True


def first_affordable(order: Integers, cost: Floats, budget: float) -> Flags:
    """Down a list, passing over what no longer fits."""
    chosen, left = np.zeros(len(cost), bool), budget * (1 + 1e-9)
    for bridge in order.tolist():
        if cost[bridge] <= left:
            chosen[bridge], left = True, left - cost[bridge]
    return chosen

"""The ways of loading some origins' trips that are known so far, and the best mix of them."""

from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Floats, Integers
from shakeway.base.compiled import kernel
from shakeway.traffic.costs import LinkCosts, delay
from shakeway.traffic.forest import Routed

_MOVES_IN_A_VISIT = 3
_MOST_STEPS = 30
# A move ends once this share of its saving is left.
_SAVING_LEFT = 0.05


class _Mix(NamedTuple):
    # The links on which the columns differ, and their costs.
    links: Integers
    costs: LinkCosts
    # Over (column, those links), and over columns.
    flow: Floats
    worth: Floats
    weight: Floats


class Columns:
    """A column is the links' flows of these origins under one set of costs."""

    def __init__(self, first: Routed, costs: LinkCosts) -> None:
        self._costs, self.first_flow = costs, first.flow.astype(np.float32)
        self._is_common = np.ones(len(first.flow), bool)
        self._forgone = np.array([first.forgone_trips])
        self._is_quartic = bool((costs.power == 4).all())
        links = np.zeros(0, np.uint32)
        self._mix = _Mix(
            links,
            self._on(links),
            np.zeros((1, 0), np.float32),
            np.array([first.worth]),
            np.ones(1),
        )

    @property
    def worth(self) -> float:
        return float(self._mix.weight @ self._mix.worth)

    @property
    def forgone_trips(self) -> float:
        return float(self._mix.weight @ self._forgone)

    def add(self, new: Routed) -> None:
        """With no weight yet. Those that have lost theirs go."""
        mix, flow = self._mix, new.flow.astype(np.float32)
        used = mix.weight > 0
        fresh = np.flatnonzero((flow != self.first_flow) & self._is_common).astype(np.uint32)
        self._is_common[fresh] = False
        links = np.append(mix.links, fresh)
        flows = np.empty((used.sum() + 1, len(links)), np.float32)
        flows[:-1, : len(mix.links)] = mix.flow[used]
        flows[:-1, len(mix.links) :] = self.first_flow[fresh]
        flows[-1] = flow[links]
        self._forgone = np.append(self._forgone[used], new.forgone_trips)
        worth, weight = np.append(mix.worth[used], new.worth), np.append(mix.weight[used], 0)
        self._mix = _Mix(links, self._on(links), flows, worth, weight)

    def balance(self, flow: Floats, moves: int = _MOVES_IN_A_VISIT) -> float:
        """Move weight from dear columns to the cheapest, and with it the links' `flow`.

        Return how much more the mix cost than its cheapest column, before that.
        """
        return _balance(self._mix, flow, moves, self._is_quartic)

    def _on(self, links: Integers) -> LinkCosts:
        return LinkCosts(*(each.take(links) for each in self._costs))


@kernel(fastmath={"reassoc", "contract"}, error_model="numpy")
def _balance(mix: _Mix, all_flow: Floats, moves: int, is_quartic: bool) -> float:
    links, weight = mix.links, mix.weight
    flow, cost, value = np.empty(len(links)), np.empty(len(links)), np.empty(len(weight))
    for at in range(len(links)):
        flow[at] = all_flow[links[at]]
    if is_quartic:
        _price(mix.costs, flow, cost, True)
    else:
        _price(mix.costs, flow, cost, False)
    cheapest, spent = 0, 0.0
    for column in range(len(weight)):
        own, summed = mix.flow[column], mix.worth[column]
        for at in range(len(links)):
            summed += own[at] * cost[at]
        value[column], spent = summed, spent + weight[column] * summed
        cheapest = column if summed < value[cheapest] else cheapest
    lowest = value[cheapest]
    for _ in range(moves):
        dearest = cheapest
        for column in range(len(weight)):
            dearest = column if weight[column] > 0 and value[column] > value[dearest] else dearest
        if dearest == cheapest:
            break
        shift = _move(mix, dearest, cheapest, flow, is_quartic)
        weight[dearest], weight[cheapest] = weight[dearest] - shift, weight[cheapest] + shift
        value[dearest] = lowest
    for at in range(len(links)):
        all_flow[links[at]] = flow[at]
    return spent - lowest


@kernel(inline="always")
def _price(costs: LinkCosts, flow: Floats, cost: Floats, is_quartic: bool) -> None:
    """With `is_quartic` a constant, this loop and that of `_slopes` are vectorised."""
    for at in range(len(flow)):
        power = 4.0 if is_quartic else costs.power[at]
        extra = delay(costs.congestion[at], flow[at] * costs.per_capacity[at], power)
        cost[at] = costs.free_flow[at] + costs.fixed[at] + extra


@kernel(fastmath={"reassoc", "contract"}, error_model="numpy")
def _move(mix: _Mix, source: int, target: int, flow: Floats, is_quartic: bool) -> float:
    """Newton's method on the objective along the move, kept within a bracket."""
    change, most = np.empty(len(flow)), mix.weight[source]
    constant = mix.worth[target] - mix.worth[source]
    for at in range(len(flow)):
        change[at] = np.float64(mix.flow[target, at]) - mix.flow[source, at]
        constant += change[at] * (mix.costs.free_flow[at] + mix.costs.fixed[at])
    shift, too_little, too_much, saving = 0.0, 0.0, np.inf, 0.0
    for step in range(_MOST_STEPS):
        if is_quartic:
            slope, curvature = _slopes(mix.costs, flow, change, shift, True)
        else:
            slope, curvature = _slopes(mix.costs, flow, change, shift, False)
        slope += constant
        saving = saving if step else -slope
        if saving <= 0 or abs(slope) <= _SAVING_LEFT * saving or (slope < 0 and shift == most):
            break
        too_little, too_much = (shift, too_much) if slope < 0 else (too_little, shift)
        shift = min(shift - slope / curvature, most) if curvature > 0 else most
        if not too_little < shift < too_much:
            shift = (too_little + min(too_much, most)) / 2
    for at in range(len(flow)):
        flow[at] = max(flow[at] + shift * change[at], 0.0)
    return shift


@kernel(inline="always")
def _slopes(
    costs: LinkCosts, flow: Floats, change: Floats, shift: float, is_quartic: bool
) -> tuple[float, float]:
    """The first two derivatives of the congestion's part of the objective."""
    slope, curvature = 0.0, 0.0
    for at in range(len(flow)):
        power = 4.0 if is_quartic else costs.power[at]
        vehicles = max(flow[at] + shift * change[at], 1e-9)
        extra = delay(costs.congestion[at], vehicles * costs.per_capacity[at], power)
        slope += extra * change[at]
        curvature += power * extra / vehicles * change[at] * change[at]
    return slope, curvature

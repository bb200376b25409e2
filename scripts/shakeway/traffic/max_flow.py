"""Maximum flow under many sets of closed links, by push-relabel (Goldberg & Tarjan 1988).

Each case starts from the intact flow. A closed link leaves its flow as a surplus at its tail and
a shortfall at its head, and the surplus that cannot reach any shortfall is the flow lost. That is
mostly local work, where a library would start from nothing.
"""

from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Floats, Integers, offsets
from shakeway.base.compiled import kernel

# Vehicles an hour that count as none, against round-off.
_NOTHING = 1e-7


class _Residual(NamedTuple):
    """Each link as two arcs, along it and against it, sorted by their tails."""

    first_arc: Integers
    head: Integers
    reverse: Integers
    arc_of_link: Integers


class MaxFlow:
    def __init__(
        self,
        vertices: int,
        tail: Integers,
        head: Integers,
        capacity: Floats,
        source: int,
        sink: int,
    ) -> None:
        arc_tail, links = np.append(tail, head), len(tail)
        order = np.argsort(arc_tail, kind="stable")
        position = np.argsort(order)
        arrays = (
            offsets(np.bincount(arc_tail, minlength=vertices)),
            np.append(head, tail)[order],
            np.roll(position, links)[order],
            position[:links],
        )
        self._graph = _Residual(*(array.astype(np.uint32) for array in arrays))
        # The first pass finds the amount. The second sends just that, so that none is left over.
        self.intact = float(capacity[tail == source].sum())
        for _ in range(2):
            self._room, surplus = np.append(capacity, np.zeros(links))[order], np.zeros(vertices)
            surplus[[source, sink]] = self.intact, -self.intact
            self.intact = _settle(self._graph, self._room, surplus)

    def losses(self, left: Floats) -> Floats:
        """The flow lost in each case. `left` is the share of capacity, over (case, link)."""
        return np.array(
            [_loss(self._graph, self._room.copy(), np.flatnonzero(row < 1), row) for row in left]
        )


@kernel()
def _loss(graph: _Residual, room: Floats, hampered: Integers, left: Floats) -> float:
    surplus = np.zeros(len(graph.first_arc) - 1)
    for link in hampered:
        along = graph.arc_of_link[link]
        against = graph.reverse[along]
        capacity = left[link] * (room[along] + room[against])
        spilt = max(room[against] - capacity, 0.0)
        surplus[graph.head[against]] += spilt
        surplus[graph.head[along]] -= spilt
        room[against] -= spilt
        room[along] = capacity - room[against]
    _settle(graph, room, surplus)
    lost = 0.0
    for amount in surplus:
        lost += amount if amount > _NOTHING else 0.0
    return lost


@kernel()
def _settle(graph: _Residual, room: Floats, surplus: Floats) -> float:
    """Move surplus to the shortfalls (negative surplus) that it can reach, and return how much."""
    first_arc, head, reverse = graph.first_arc, graph.head, graph.reverse
    vertices, settled = len(surplus), 0.0
    height, queue = np.empty(vertices, np.int64), np.empty(vertices, np.uint32)
    while True:
        # Exact heights, by a search back from the shortfalls that stops at the last surplus.
        added, taken, unreached = 0, 0, 0
        for vertex in range(vertices):
            height[vertex] = vertices
            unreached += surplus[vertex] > _NOTHING
            if surplus[vertex] < -_NOTHING:
                height[vertex], queue[added] = 0, vertex
                added += 1
        while taken < added and unreached:
            at = queue[taken]
            taken += 1
            for arc in range(first_arc[at], first_arc[at + 1]):
                if height[head[arc]] == vertices and room[reverse[arc]] > _NOTHING:
                    height[head[arc]], queue[added] = height[at] + 1, head[arc]
                    added += 1
                    unreached -= surplus[head[arc]] > _NOTHING
        waiting = 0
        for index in range(added):
            if surplus[queue[index]] > _NOTHING:
                queue[waiting] = queue[index]
                waiting += 1
        if not waiting:
            return settled
        # Heights go stale as arcs fill up, so search again after as much work as the search took.
        front, relabels = 0, added // 4 + 1
        while waiting and relabels:
            at = queue[front]
            front, waiting = (front + 1 if front + 1 < vertices else 0), waiting - 1
            while surplus[at] > _NOTHING and height[at] < vertices and relabels:
                lowest = vertices
                for arc in range(first_arc[at], first_arc[at + 1]):
                    to = head[arc]
                    if room[arc] <= _NOTHING:
                        continue
                    if height[to] >= height[at]:
                        lowest = min(lowest, height[to])
                        continue
                    amount, before = min(surplus[at], room[arc]), surplus[to]
                    room[arc] -= amount
                    room[reverse[arc]] += amount
                    surplus[at] -= amount
                    surplus[to] += amount
                    settled += min(amount, max(-before, 0.0))
                    if before <= _NOTHING < surplus[to]:
                        queue[(front + waiting) % vertices] = to
                        waiting += 1
                    if surplus[at] <= _NOTHING:
                        break
                if surplus[at] > _NOTHING:
                    height[at] = lowest + 1
                    relabels -= 1

"""Maximum flow under many sets of closed links (Edmonds & Karp 1972).

Each case starts from the intact flow less its paths over closed links, so it needs a few
searches where a library would start from nothing.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from shakeway.arrays import Flags, Floats, Integers, offsets

# Vehicles an hour below which an arc counts as full, against round-off.
_NO_ROOM = 1e-7


class _Residual(NamedTuple):
    """Arc 2k runs along link k and arc 2k + 1 against it."""

    tail: Integers
    first_out: Integers
    out_arc: Integers
    out_head: Integers
    source: int
    sink: int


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
        arc_tail, arc_head = (
            np.column_stack([tail, head]).ravel(),
            np.column_stack([head, tail]).ravel(),
        )
        out_arc = np.argsort(arc_tail, kind="stable")
        first_out = offsets(np.bincount(arc_tail, minlength=vertices))
        arrays = (a.astype(np.uint32) for a in (arc_tail, first_out, out_arc, arc_head[out_arc]))
        self._graph = _Residual(*arrays, source, sink)  # type: ignore[call-arg,arg-type]
        self._empty = np.column_stack([capacity, np.zeros(len(capacity))]).ravel()
        self._full = self._empty.copy()
        _saturate(self._graph, self._full)
        self._paths = self._split_into_paths(self._full[1::2])
        self.intact = sum(amount for _, amount in self._paths)

    def with_closed(self, closed: Flags) -> float:
        """`closed` is over links."""
        surviving = [(links, amount) for links, amount in self._paths if not closed[links].any()]
        if len(surviving) == len(self._paths):
            return self.intact
        room = self._empty.copy()
        for links, amount in surviving:
            room[2 * links] -= amount
            room[2 * links + 1] += amount
        room[2 * np.flatnonzero(closed)] = 0
        return sum(amount for _, amount in surviving) + _saturate(self._graph, room)

    def _split_into_paths(self, flow: Floats) -> list[tuple[Integers, float]]:
        left, paths = np.column_stack([flow, np.zeros(len(flow))]).ravel(), []
        while len(arcs := _path_with_room(self._graph, left)):
            paths.append((arcs // 2, float(left[arcs].min())))
            left[arcs] -= paths[-1][1]
        return paths


@njit(cache=True, nogil=True)
def _saturate(graph: _Residual, room: Floats) -> float:
    """Send flow until no path has room, and return how much was sent."""
    sent, arcs = 0.0, _path_with_room(graph, room)
    while len(arcs):
        amount = np.inf
        for arc in arcs:
            amount = min(amount, room[arc])
        for arc in arcs:
            room[arc] -= amount
            room[arc ^ 1] += amount
        sent, arcs = sent + amount, _path_with_room(graph, room)
    return sent


@njit(cache=True, nogil=True)
def _path_with_room(graph: _Residual, room: Floats) -> Integers:
    """The arcs of a path from source to sink with the fewest arcs, or none."""
    vertices = len(graph.first_out) - 1
    seen, reached_by = np.zeros(vertices, np.bool_), np.empty(vertices, np.uint32)
    queue, taken, added = np.empty(vertices, np.uint32), 0, 1
    queue[0], seen[graph.source] = graph.source, True
    while taken < added and not seen[graph.sink]:
        vertex = queue[taken]
        taken += 1
        for out in range(graph.first_out[vertex], graph.first_out[vertex + 1]):
            head = graph.out_head[out]
            if not seen[head] and room[graph.out_arc[out]] > _NO_ROOM:
                seen[head], reached_by[head], queue[added] = True, graph.out_arc[out], head
                added += 1
    length, vertex = 0, graph.sink
    while seen[graph.sink] and vertex != graph.source:
        queue[length] = reached_by[vertex]
        vertex = graph.tail[reached_by[vertex]]
        length += 1
    return queue[:length]

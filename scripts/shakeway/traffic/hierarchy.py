"""A customizable contraction hierarchy (Dibbelt, Strasser & Wagner 2016), built once.

Vertices are removed in nested-dissection order. Removing v joins each u -> v -> w by an arc
u -> w, and records that pair of legs as one way to make the arc. The result depends on the
topology alone, so it serves every set of link costs, closed links included. Ours is directed, and
keeps only the arcs that the given origins and destinations can use.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np
import pymetis
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from shakeway.base.arrays import Flags, Integers, offsets, positions_within


class Hierarchy(NamedTuple):
    """Vertices are numbered by rank. A slot is a link, then one free leg, then each arc."""

    links: int
    # Slot s is the cheapest of its ways first_way[s]:first_way[s + 1], each of two earlier slots.
    # A link makes an arc together with the free leg.
    first_way: Integers
    first_leg: Integers
    second_leg: Integers
    # The arcs up from vertex v are the slots first_arc[2v]:first_arc[2v + 1], and those down to
    # it go on to first_arc[2v + 2].
    first_arc: Integers
    tail: Integers
    head: Integers
    # The search from origin o climbs through climb[first_climb[o]:first_climb[o + 1]], starting
    # at the origin, and then visits `descent`, where all ways down to a destination lie.
    first_climb: Integers
    climb: Integers
    descent: Integers
    # The pairs of origin o are first_pair[o]:first_pair[o + 1].
    first_pair: Integers
    destination: Integers

    @property
    def slots(self) -> int:
        return len(self.tail)

    @property
    def vertices(self) -> int:
        return len(self.first_arc) // 2


def build_hierarchy(
    vertices: int, tail: Integers, head: Integers, origin: Integers, destination: Integers
) -> Hierarchy:
    """For the shortest paths of the pairs (origin, destination), which are sorted by origin."""
    rank = _nested_dissection(vertices, tail, head)
    tail, head, links = rank[tail], rank[head], len(tail)
    lower, downward, upper = _arcs(vertices, tail, head)
    arc_tail, arc_head = np.where(downward, upper, lower), np.where(downward, lower, upper)
    made, first_leg, second_leg = _ways(vertices, tail, head, arc_tail, arc_head)

    origins, pairs = np.unique(origin, return_counts=True)
    up_graph = _adjacency(vertices, lower[~downward], upper[~downward])
    climbs = [_reached(up_graph, start) for start in rank[origins]]
    climb = np.concatenate(climbs)
    # One extra vertex, below all destinations, starts a single search for their ancestors.
    ends = np.unique(rank[destination])
    below = np.append(lower[downward], np.full(len(ends), vertices))
    down_graph = _adjacency(vertices + 1, below, np.append(upper[downward], ends))
    descent = _reached(down_graph, vertices)[-2::-1]

    searched = np.where(downward, np.isin(lower, descent), np.isin(lower, climb))
    kept = _with_their_legs(
        np.append(np.ones(links + 1, bool), searched), made, first_leg, second_leg
    )
    slot, kept_arc = np.cumsum(kept) - 1, kept[links + 1 :]
    way = np.flatnonzero(kept[made])
    way = way[np.argsort(made[way], kind="stable")]
    arcs_by_vertex = np.bincount((2 * lower + downward)[kept_arc], minlength=2 * vertices)
    arrays = (
        offsets(np.bincount(slot[made[way]], minlength=int(kept.sum()))),
        slot[first_leg[way]],
        slot[second_leg[way]],
        offsets(arcs_by_vertex) + links + 1,
        np.concatenate([tail, [0], arc_tail[kept_arc]]),
        np.concatenate([head, [0], arc_head[kept_arc]]),
        offsets(np.array([len(each) for each in climbs])),
        climb,
        descent,
        offsets(pairs),
        rank[destination],
    )
    # Unsigned indices spare the compiled loops numba's test for negative ones.
    return Hierarchy(links, *(array.astype(np.uint32) for array in arrays))


def _adjacency(vertices: int, tail: Integers, head: Integers) -> csr_array:
    return csr_array((np.ones(len(tail)), (tail, head)), shape=(vertices, vertices))


def _reached(graph: csr_array, start: int) -> Integers:
    return np.sort(breadth_first_order(graph, start, return_predecessors=False))


def _nested_dissection(vertices: int, tail: Integers, head: Integers) -> Integers:
    ends = np.stack([tail, head])[:, tail != head]
    graph = _adjacency(vertices, ends.ravel(), ends[::-1].ravel())
    adjacency = pymetis.CSRAdjacency(graph.indptr, graph.indices)
    # Road networks have small but lopsided cuts (a bay, a ridge), so allow unequal halves.
    options = pymetis.Options(seed=1, nseps=2, ufactor=400)
    _, rank = pymetis.nested_dissection(adjacency, options=options)
    return np.asarray(rank, np.int64)


def _arcs(vertices: int, tail: Integers, head: Integers) -> tuple[Integers, Flags, Integers]:
    """Every arc as (lower end, whether it leads down, upper end), sorted in that order."""
    leads_to: list[set[int]] = [set() for _ in range(vertices)]
    comes_from: list[set[int]] = [set() for _ in range(vertices)]
    for start, end in zip(tail.tolist(), head.tolist(), strict=True):
        leads_to[start].add(end)
        comes_from[end].add(start)
    groups = []
    for vertex in range(vertices):
        ups = sorted(other for other in leads_to[vertex] if other > vertex)
        downs = sorted(other for other in comes_from[vertex] if other > vertex)
        for other in downs:
            leads_to[other].update(ups)
        for other in ups:
            comes_from[other].update(downs)
        groups += [ups, downs]
    group = np.repeat(np.arange(2 * vertices), [len(each) for each in groups])
    return group // 2, group % 2 == 1, np.fromiter(chain.from_iterable(groups), np.int64)


def _ways(
    vertices: int, tail: Integers, head: Integers, arc_tail: Integers, arc_head: Integers
) -> tuple[Integers, Integers, Integers]:
    """Each way as (the slot that it makes, its first leg, its second leg)."""
    links = len(tail)
    down, up = np.flatnonzero(arc_tail > arc_head), np.flatnonzero(arc_tail < arc_head)
    ups = np.bincount(arc_tail[up], minlength=vertices)
    onward = ups[arc_head[down]]
    first = np.repeat(down, onward)
    second = up[offsets(ups)[arc_head[first]] + positions_within(onward)]
    start, end = np.append(tail, arc_tail[first]), np.append(head, arc_head[second])
    first_leg = np.append(np.arange(links), first + links + 1)
    second_leg = np.append(np.full(links, links), second + links + 1)
    slot_between = csr_array(
        (np.arange(len(arc_tail)) + links + 1, (arc_tail, arc_head)), shape=(vertices, vertices)
    )
    no_loop = start != end
    return slot_between[start[no_loop], end[no_loop]], first_leg[no_loop], second_leg[no_loop]


def _with_their_legs(needed: Flags, made: Integers, first: Integers, second: Integers) -> Flags:
    """Widen a set of slots to all that they are made of."""
    slots, wanted = len(needed), np.flatnonzero(needed)
    whole = np.concatenate([made, made, np.full(len(wanted), slots)])
    graph = _adjacency(slots + 1, whole, np.concatenate([first, second, wanted]))
    return np.isin(np.arange(slots), _reached(graph, slots))

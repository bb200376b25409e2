"""A customizable contraction hierarchy (Dibbelt, Strasser & Wagner 2016), built once.

Vertices are removed in nested-dissection order. Removing v joins each u -> v -> w by an arc
u -> w. The result depends on the topology alone, so it serves every set of link costs, closed
links included. Ours is directed. It lists no triangles, of which a street grid has hundreds for
each link, so its size goes with its arcs.
"""

from typing import NamedTuple

import numpy as np
import pymetis
from scipy.sparse import csr_array

from shakeway.base.arrays import Flags, Integers, offsets
from shakeway.base.compiled import kernel


class Hierarchy(NamedTuple):
    """Vertices are numbered by rank. A slot is a link, then one free leg, then each arc.

    Group 2v is the arcs up from vertex v, and group 2v + 1 those down to it.
    """

    links: int
    # The arc that each link makes, together with the free leg. A loop has that leg instead.
    arc_of_link: Integers
    # Group g is the slots first_arc[g]:first_arc[g + 1], in the order of their upper ends.
    first_arc: Integers
    tail: Integers
    upper: Integers
    # The fans first_fan[g]:first_fan[g + 1] make the arcs of group g. A fan is one leg, between
    # the group's vertex and a lower one, with each of the slots fan_start:fan_stop of that one.
    first_fan: Integers
    fan_leg: Integers
    fan_start: Integers
    fan_stop: Integers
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

    @property
    def origins(self) -> int:
        return len(self.first_pair) - 1


class Contraction:
    """The arcs of a graph, which serve any pairs of origins and destinations."""

    def __init__(self, vertices: int, tail: Integers, head: Integers) -> None:
        self._rank = _nested_dissection(vertices, tail, head)
        tail, head, links = self._rank[tail], self._rank[head], len(tail)
        no_loop = tail != head
        link_group, link_upper = 2 * np.minimum(tail, head) + (tail > head), np.maximum(tail, head)
        given = csr_array(
            (np.ones(no_loop.sum()), (link_group[no_loop], link_upper[no_loop])),
            shape=(2 * vertices, vertices),
        )
        self._first, self._upper = _arcs(
            given.indptr.astype(np.int64), given.indices.astype(np.int64)
        )
        group = np.repeat(np.arange(2 * vertices), np.diff(self._first))
        keys, arc = group * vertices + self._upper, links + 1

        # A leg down from x to y fans out over the arcs up from y to above x, and the reverse.
        opposite = group ^ 1
        start = np.searchsorted(keys, opposite * vertices + self._upper, side="right")
        stop, made = self._first[opposite + 1], 2 * self._upper + opposite % 2
        legs = np.flatnonzero(start < stop)
        legs = legs[np.argsort(made[legs], kind="stable")]
        arc_of_link = arc + np.searchsorted(keys, link_group * vertices + link_upper)
        self._links, self._arrays = (
            links,
            _unsigned(
                np.where(no_loop, arc_of_link, links),
                arc + self._first,
                np.concatenate([tail, [0], np.where(group % 2, self._upper, group // 2)]),
                np.concatenate([link_upper, [0], self._upper]),
                offsets(np.bincount(made[legs], minlength=2 * vertices)),
                *(arc + each for each in (legs, start[legs], stop[legs])),
            ),
        )

    def for_pairs(self, origin: Integers, destination: Integers) -> Hierarchy:
        """The pairs are sorted by origin."""
        origins, pairs = np.unique(origin, return_counts=True)
        climbs = [self._above(self._rank[[each]], downward=False) for each in origins]
        arrays = _unsigned(
            offsets(np.array([len(each) for each in climbs])),
            np.concatenate(climbs),
            self._above(self._rank[np.unique(destination)], downward=True)[::-1],
            offsets(pairs),
            self._rank[destination],
        )
        return Hierarchy(self._links, *self._arrays, *arrays)

    def _above(self, vertices: Integers, downward: bool) -> Integers:
        """Ascending: these, and all that arcs lead up to from them, or down from to them."""
        reached = np.zeros(len(self._rank), bool)
        reached[vertices] = True
        _spread_upwards(self._first, self._upper, int(downward), reached)
        return np.flatnonzero(reached)


def _unsigned(*arrays: Integers) -> list[Integers]:
    """Such indices spare the compiled loops numba's test for negative ones."""
    return [array.astype(np.uint32) for array in arrays]


def _adjacency(vertices: int, tail: Integers, head: Integers) -> csr_array:
    return csr_array((np.ones(len(tail)), (tail, head)), shape=(vertices, vertices))


def _nested_dissection(vertices: int, tail: Integers, head: Integers) -> Integers:
    ends = np.stack([tail, head])[:, tail != head]
    graph = _adjacency(vertices, ends.ravel(), ends[::-1].ravel())
    adjacency = pymetis.CSRAdjacency(graph.indptr, graph.indices)
    # Road networks have small but lopsided cuts (a bay, a ridge), so allow unequal halves.
    options = pymetis.Options(seed=1, nseps=2, ufactor=400)
    _, rank = pymetis.nested_dissection(adjacency, options=options)
    return np.asarray(rank, np.int64)


@kernel()
def _arcs(first_given: Integers, given: Integers) -> tuple[Integers, Integers]:
    """The start of each group, and each arc's upper end, from the same of the links."""
    groups = len(first_given) - 1
    first, upper = np.zeros(groups + 1, np.int64), np.empty(4 * len(given) + groups, np.int64)
    # The legs that make each group, as a list that runs through `earlier`.
    last_leg, earlier = np.zeros(groups, np.int64), np.empty(len(upper), np.int64)
    last_leg[:] = -1
    group_of, seen_by = np.empty(len(upper), np.int64), np.zeros(groups, np.int64)
    seen_by[:] = -1
    for group in range(groups):
        vertex, end = group // 2, first[group]
        if end + groups > len(upper):
            upper, earlier, group_of = _doubled(upper), _doubled(earlier), _doubled(group_of)
        for at in range(first_given[group], first_given[group + 1]):
            end = _insert(upper, first[group], end, given[at])
            seen_by[given[at]] = group
        leg = last_leg[group]
        while leg >= 0:
            opposite = group_of[leg] ^ 1
            for at in range(first[opposite], first[opposite + 1]):
                if upper[at] > vertex and seen_by[upper[at]] != group:
                    end = _insert(upper, first[group], end, upper[at])
                    seen_by[upper[at]] = group
            leg = earlier[leg]
        for arc in range(first[group], end):
            made = 2 * upper[arc] + (group ^ 1) % 2
            group_of[arc], earlier[arc], last_leg[made] = group, last_leg[made], arc
        first[group + 1] = end
    return first, upper[: first[groups]]


@kernel()
def _insert(array: Integers, start: int, end: int, value: int) -> int:
    """Keep array[start:end] sorted, and return its new end."""
    at = end
    while at > start and array[at - 1] > value:
        array[at] = array[at - 1]
        at -= 1
    array[at] = value
    return end + 1


@kernel()
def _doubled(array: Integers) -> Integers:
    longer = np.empty(2 * len(array), np.int64)
    for index in range(len(array)):
        longer[index] = array[index]
    return longer


@kernel()
def _spread_upwards(first: Integers, upper: Integers, side: int, reached: Flags) -> None:
    for vertex in range(len(reached)):
        if reached[vertex]:
            for arc in range(first[2 * vertex + side], first[2 * vertex + side + 1]):
                reached[upper[arc]] = True

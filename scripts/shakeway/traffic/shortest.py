"""Shortest paths on a hierarchy, compiled, for one set of link costs or `LANES` at once."""

import threading
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Flags, Floats, Integers
from shakeway.base.compiled import kernel
from shakeway.traffic.hierarchy import Hierarchy
from shakeway.traffic.lanes import LANES, add, any_less, if_less, lane_array, load, spread, store


class Workspace(NamedTuple):
    """Lane arrays that one thread reuses from solve to solve."""

    lanes: int
    cost: Floats  # of each slot; the caller fills in the links', infinite where closed
    way: Integers  # the cheapest way to make each slot
    flow: Floats  # on each slot
    distance: Floats  # of each vertex from the origin last searched
    last_arc: Integers  # of the shortest path to each vertex
    pair_cost: Floats  # of each pair's shortest path

    def close(self, closed: Flags, open_cost: Floats | float) -> None:
        """Set the links' costs for the cases of `closed`, which is over (case, link).

        `open_cost` broadcasts to that shape.
        """
        links = closed.shape[1]
        cost = self.cost.reshape(-1, self.lanes)[:links]
        cost[:] = 0
        cost[:, : len(closed)] = np.atleast_2d(open_cost).T
        case, link = np.divmod(np.flatnonzero(closed), links)
        cost[link, case] = np.inf


class Workspaces(threading.local):
    """Gives each thread its own workspace."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self._with_lanes = cache(partial(_new_workspace, hierarchy))

    def for_cases(self, cases: int) -> Workspace:
        return self._with_lanes(1 if cases == 1 else LANES)


def _new_workspace(hierarchy: Hierarchy, lanes: int) -> Workspace:
    slots, vertices = hierarchy.slots, hierarchy.vertices
    return Workspace(
        lanes,
        cost=lane_array(slots, lanes),
        way=lane_array(slots, lanes, np.uint32),
        flow=lane_array(slots, lanes),
        distance=lane_array(vertices, lanes),
        last_arc=lane_array(vertices, lanes, np.uint32),
        pair_cost=lane_array(len(hierarchy.destination), lanes),
    )


@kernel()
def customize(hierarchy: Hierarchy, space: Workspace) -> None:
    """Give every arc the cost of its cheapest way."""
    cost, way = space.cost, space.way
    first_way, first_leg, second_leg = (
        hierarchy.first_way,
        hierarchy.first_leg,
        hierarchy.second_leg,
    )
    for slot in range(np.uint32(hierarchy.links + 1), np.uint32(len(cost))):
        best, best_way = spread(cost, np.inf), spread(way, 0)
        for each in range(first_way[slot], first_way[slot + 1]):
            offer = add(load(cost, first_leg[each]), load(cost, second_leg[each]))
            best_way = if_less(offer, best, spread(way, each), best_way)
            best = if_less(offer, best, offer, best)
        store(cost, slot, best)
        store(way, slot, best_way)


@kernel()
def search(hierarchy: Hierarchy, space: Workspace, origin: int) -> int:
    """Find the shortest paths of one origin's pairs, and return the origin's vertex."""
    cost, distance, last_arc = space.cost, space.distance, space.last_arc
    first_arc, tail, head = hierarchy.first_arc, hierarchy.tail, hierarchy.head
    climb = hierarchy.climb[hierarchy.first_climb[origin] : hierarchy.first_climb[origin + 1]]
    for vertex in hierarchy.descent:
        store(distance, vertex, spread(distance, np.inf))
    for vertex in climb:
        store(distance, vertex, spread(distance, np.inf))
    store(distance, climb[0], spread(distance, 0))
    for vertex in climb:
        so_far = load(distance, vertex)
        for arc in range(first_arc[2 * vertex], first_arc[2 * vertex + 1]):
            above = head[arc]
            offer, best = add(so_far, load(cost, arc)), load(distance, above)
            store(
                last_arc, above, if_less(offer, best, spread(last_arc, arc), load(last_arc, above))
            )
            store(distance, above, if_less(offer, best, offer, best))
    for vertex in hierarchy.descent:
        best, best_arc = load(distance, vertex), load(last_arc, vertex)
        for arc in range(first_arc[2 * vertex + 1], first_arc[2 * vertex + 2]):
            offer = add(load(distance, tail[arc]), load(cost, arc))
            best_arc = if_less(offer, best, spread(last_arc, arc), best_arc)
            best = if_less(offer, best, offer, best)
        store(distance, vertex, best)
        store(last_arc, vertex, best_arc)
    for pair in range(hierarchy.first_pair[origin], hierarchy.first_pair[origin + 1]):
        store(space.pair_cost, pair, load(distance, hierarchy.destination[pair]))
    return climb[0]


@kernel()
def skim(hierarchy: Hierarchy, space: Workspace) -> None:
    """Fill in `pair_cost`, infinite where there is no route."""
    customize(hierarchy, space)
    for origin in range(len(hierarchy.first_pair) - 1):
        search(hierarchy, space, origin)


@kernel()
def load_shortest_paths(hierarchy: Hierarchy, space: Workspace, trips: Floats) -> None:
    """Add each pair's trips to the flow of the links on its shortest path, if it has one."""
    customize(hierarchy, space)
    lanes = np.uint64(space.lanes)
    flow, last_arc, pair_cost = space.flow.ravel(), space.last_arc.ravel(), space.pair_cost.ravel()
    for origin in range(len(hierarchy.first_pair) - 1):
        start = search(hierarchy, space, origin)
        for pair in range(hierarchy.first_pair[origin], hierarchy.first_pair[origin + 1]):
            for lane in range(lanes):
                if pair_cost[pair * lanes + lane] < np.inf:
                    vertex = hierarchy.destination[pair]
                    while vertex != start:
                        arc = last_arc[vertex * lanes + lane]
                        flow[arc * lanes + lane] += trips[pair]
                        vertex = hierarchy.tail[arc]
    _push_down(hierarchy, space)


@kernel()
def _push_down(hierarchy: Hierarchy, space: Workspace) -> None:
    """Move the flow of every arc onto its legs, until it all lies on links."""
    lanes, nothing = np.uint64(space.lanes), spread(space.flow, 0)
    flow, way = space.flow.ravel(), space.way.ravel()
    for slot in range(len(space.flow) - 1, hierarchy.links, -1):
        if any_less(nothing, load(space.flow, slot)):
            for lane in range(lanes):
                at = np.uint64(slot) * lanes + lane
                flow[hierarchy.first_leg[way[at]] * lanes + lane] += flow[at]
                flow[hierarchy.second_leg[way[at]] * lanes + lane] += flow[at]
            store(space.flow, slot, nothing)

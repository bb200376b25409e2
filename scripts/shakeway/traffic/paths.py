"""The paths that each pair uses in an equilibrium, and the search for better ones."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shakeway.base.arrays import Floats, Integers
from shakeway.base.compiled import kernel
from shakeway.traffic.hierarchy import Hierarchy
from shakeway.traffic.shortest import Workspace, customize, legs_of, search

# One path's cost, summed in two orders, differs by less than this share.
_ROUND_OFF = 1e-13


class Paths(NamedTuple):
    """Pair p has the paths first_path[p]:first_path[p + 1]; a path's links lie likewise."""

    first_path: Integers
    flow: Floats
    first_link: Integers
    links: Integers


def no_paths(pairs: int) -> Paths:
    return Paths(
        np.zeros(pairs + 1, np.uint64), np.zeros(0), np.zeros(1, np.uint64), np.zeros(0, np.uint32)
    )


@kernel()
def renew_paths(hierarchy: Hierarchy, space: Workspace, trips: Floats, old: Paths) -> Paths:
    """Keep the paths that are used and open, and add each pair's shortest path if it is new.

    Trips that have no path yet, or whose path is closed, go to the shortest. `space` has one lane.
    """
    customize(hierarchy, space.cost, space.legs, np.bool_(True))
    cost, old_first_link, old_links = space.cost, old.first_link, old.links
    first_path = np.zeros(len(trips) + 1, np.uint64)
    flow = np.empty(len(old.flow) + len(trips))
    first_link = np.zeros(len(flow) + 1, np.uint64)
    links = np.empty(len(old_links) + 8 * len(trips), np.uint32)
    stack = np.empty(len(cost), np.uint32)
    paths, end = 0, 0
    for origin in range(len(hierarchy.first_pair) - 1):
        start = search(hierarchy, space, origin)
        for pair in range(hierarchy.first_pair[origin], hierarchy.first_pair[origin + 1]):
            cheapest, lowest, waiting = -1, np.inf, 0.0
            for path in range(old.first_path[pair], old.first_path[pair + 1]):
                if old.flow[path] <= 0:
                    continue
                length = int(old_first_link[path + 1] - old_first_link[path])
                if end + length > len(links):
                    links = _longer(links, length)
                path_cost = 0.0
                for step in range(length):
                    link = old_links[old_first_link[path] + np.uint64(step)]
                    links[np.uint64(end + step)] = link
                    path_cost += cost[link]
                if path_cost == np.inf:
                    waiting += old.flow[path]
                    continue
                if path_cost < lowest:
                    cheapest, lowest = paths, path_cost
                flow[paths] = old.flow[path]
                paths, end = paths + 1, end + length
                first_link[paths] = end
            if space.pair_cost[pair] < lowest * (1 - _ROUND_OFF):
                links, end = _append_shortest(hierarchy, space, start, pair, links, end, stack)
                flow[paths] = trips[pair] if cheapest < 0 else waiting
                paths += 1
                first_link[paths] = end
            elif cheapest >= 0:
                flow[cheapest] += waiting
            first_path[pair + 1] = paths
    return Paths(first_path, flow[:paths], first_link[: paths + 1], links[:end])


@kernel()
def add_link_flows(paths: Paths, flow: Floats) -> None:
    for path in range(len(paths.flow)):
        vehicles = paths.flow[path]
        for at in range(paths.first_link[path], paths.first_link[path + 1]):
            flow[paths.links[at]] += vehicles


@kernel(inline="always")
def _append_shortest(
    hierarchy: Hierarchy,
    space: Workspace,
    start: int,
    pair: int,
    links: Integers,
    end: int,
    stack: Integers,
) -> tuple[Integers, int]:
    """Unpack the arcs of a pair's shortest path into links."""
    depth, vertex = 0, hierarchy.destination[pair]
    while vertex != start:
        stack[depth] = space.last_arc[vertex]
        vertex = hierarchy.tail[stack[depth]]
        depth += 1
    while depth:
        depth -= 1
        slot = stack[depth]
        while slot > hierarchy.links:
            slot, stack[depth] = legs_of(space.legs[slot])
            depth += stack[depth] != hierarchy.links
        if end == len(links):
            links = _longer(links, 1)
        links[end] = slot
        end += 1
    return links, end


@kernel()
def _longer(array: NDArray[Any], needed: int) -> NDArray[Any]:
    longer = np.empty(2 * len(array) + needed, array.dtype)
    for index in range(len(array)):
        longer[index] = array[index]
    return longer

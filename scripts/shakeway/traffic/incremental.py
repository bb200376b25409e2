"""Incremental assignment (Chen & Alfa 1991), as Miller & Baker (2013) use it."""

from collections.abc import Sequence

from shakeway.base.arrays import Floats
from shakeway.traffic.costs import LinkCosts, update_costs
from shakeway.traffic.hierarchy import Hierarchy
from shakeway.traffic.shortest import Workspace, load_shortest_paths, skim


def assign_incrementally(
    hierarchy: Hierarchy, space: Workspace, costs: LinkCosts, trips: Floats, shares: Sequence[float]
) -> None:
    """Load each share of the trips on the shortest paths of the moment.

    `space` comes with no flow and its closed links marked. It is left with the links' flows and
    each pair's cost under them.
    """
    flow, cost = space.flow.ravel(), space.cost.ravel()
    sharing = space.lanes * hierarchy.links // len(costs.power)
    update_costs(costs, flow, cost, sharing)
    for share in shares:
        load_shortest_paths(hierarchy, space, share * trips)
        update_costs(costs, flow, cost, sharing)
    skim(hierarchy, space)

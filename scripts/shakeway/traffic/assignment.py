"""Traffic on one network in many states of damage."""

import logging
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shakeway.assets.network.cases import Cases, Conditions
from shakeway.assets.network.model import Network
from shakeway.base.arrays import Flags, Floats, blocks
from shakeway.base.parallel import in_order
from shakeway.study.network import Assignment
from shakeway.traffic.costs import LinkCosts, hampered, link_costs, totals
from shakeway.traffic.equilibrium import Equilibrium, equilibrate
from shakeway.traffic.hierarchy import Contraction
from shakeway.traffic.incremental import assign_incrementally
from shakeway.traffic.lanes import LANES
from shakeway.traffic.paths import Paths, no_paths
from shakeway.traffic.shortest import Workspace, Workspaces

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Outcomes:
    """Over cases. Hours and kilometres count the trips that are served."""

    vehicle_hours: Floats
    vehicle_km: Floats
    objective_hours: Floats
    served_trips: Floats
    lost_trips: Floats
    gap: Floats
    iterations: Floats
    # Over (case, zone): the zone's trips at their shortest cost, plus the charge for lost ones.
    zone_hours: Floats


class Assigner:
    """Prepares a network once, then assigns its demand under any closures."""

    def __init__(self, network: Network, settings: Assignment) -> None:
        self.network, self.settings = network, settings
        graph = network.graph
        self._hierarchy = Contraction(graph.vertices, graph.tail, graph.head).for_pairs(
            network.origin, graph.arrival[network.destination]
        )
        self._costs = link_costs(network, settings.generalised_cost)
        self._unusable = ~network.usable
        self._spaces = Workspaces(self._hierarchy)

    def assign(self, cases: Cases, threads: int = 1) -> Outcomes:
        """Solve each distinct case once. A case's outcome does not depend on the others."""
        distinct, case_of = cases.distinct()
        if self.settings.method == "equilibrium":
            _ = self._intact_paths  # Once, before the threads want it.
        batches = blocks(len(distinct), LANES if self.settings.method == "incremental" else 1)
        solved = in_order(
            lambda rows: self._solve(distinct.conditions(rows)), batches, threads, "traffic"
        )
        table = np.vstack([np.empty((0, 7 + len(self.network.zones))), *solved])[case_of]
        outcomes = Outcomes(*table[:, :7].T, zone_hours=table[:, 7:])  # type: ignore[misc]
        if (short := outcomes.gap > self.settings.gap).any():
            _log.warning(
                f"The equilibrium did not converge in {short.sum():,} of {len(short):,} cases: "
                "after "
                f"{self.settings.max_iterations} iterations the relative gap is up to "
                f"{outcomes.gap.max():.2g}, not {self.settings.gap:g}. Raise "
                "traffic.max_iterations."
            )
        return outcomes

    @cached_property
    def intact(self) -> Outcomes:
        return self.assign(Cases.intact(len(self.network.link_ids)))

    def link_flows(self, closed: Flags) -> Floats:
        """The vehicles on each link in one case."""
        self._solve(Conditions(closed[None]))
        return self._spaces.for_cases(1).flow[: len(closed)].copy()

    def _solve(self, conditions: Conditions) -> Floats:
        """A row for each case: the fields of `Outcomes`, in order."""
        (closed, capacity, speed), trips, settings = conditions, self.network.trips, self.settings
        cases, costs = len(closed), self._costs
        start = self._intact_paths if settings.method == "equilibrium" else None
        space, gap, iterations = self._prepare(closed), np.nan, np.nan
        if capacity is not None and speed is not None:
            costs = hampered(costs, capacity, speed, space.lanes)
        if start is None:
            assign_incrementally(self._hierarchy, space, costs, trips, settings.increments)
        else:
            _, gap, iterations = self._equilibrate(space, costs, start.paths)
            iterations += 0 if closed.any() or costs is not self._costs else start.iterations
        sharing = space.lanes if costs is self._costs else 1
        # A case is a contiguous row, so that its sums do not depend on its neighbours.
        pair_cost = np.ascontiguousarray(space.pair_cost.reshape(len(trips), -1).T[:cases])
        lost = np.isinf(pair_cost)
        pair_hours = trips * np.where(lost, settings.lost_trip_hours, pair_cost)
        return np.column_stack(
            [
                totals(costs, space.flow.ravel(), space.lanes, sharing).T[:cases],
                (trips * ~lost).sum(axis=1),
                (trips * lost).sum(axis=1),
                np.full((cases, 2), (gap, iterations)),
                np.add.reduceat(pair_hours, self._hierarchy.first_pair[:-1], axis=1),
            ]
        )

    @cached_property
    def _intact_paths(self) -> Equilibrium:
        space = self._prepare(self._unusable[None])
        return self._equilibrate(space, self._costs, no_paths(len(self.network.trips)))

    def _equilibrate(self, space: Workspace, costs: LinkCosts, start: Paths) -> Equilibrium:
        limits = self.settings.gap, self.settings.max_iterations
        return equilibrate(self._hierarchy, space, costs, self.network.trips, start, *limits)

    def _prepare(self, closed: Flags) -> Workspace:
        space = self._spaces.for_cases(len(closed))
        space.flow[: self._hierarchy.links + 1] = 0
        space.close(closed | self._unusable, 0.0)
        return space

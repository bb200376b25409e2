"""What work costs. The rates are those of docs/cluster.md, rounded up."""

from typing import NamedTuple

from shakeway.checking.size import Size
from shakeway.study.network import Assignment


class _Solver(NamedTuple):
    """Of one case on one thread: by link, and by link and zone or by pair."""

    seconds_per_link: float
    seconds_per_search: float
    mb_per_link: float
    mb_per_pair: float


# By method, and whether it is solved by trees. A street grid is the dearest for its links.
_SOLVERS = {
    ("incremental", False): _Solver(5e-7, 5e-9, 2.5e-3, 1e-4),
    ("incremental", True): _Solver(2e-6, 1e-8, 5e-4, 4e-5),
    ("equilibrium", False): _Solver(6e-6, 6e-7, 5e-4, 1.5e-3),
    ("equilibrium", True): _Solver(2e-5, 1e-7, 2.5e-3, 5e-5),
}
_NETWORK_MB_PER_LINK, _NETWORK_MB_PER_PAIR = 6e-4, 4e-5
_READING_SECONDS_PER_STATE = 3e-8


class Cost(NamedTuple):
    """Of one job, beyond its start. Seconds are on one core."""

    seconds: float = 0
    memory_mb: float = 0
    disk_mb: float = 0
    # Besides `memory_mb`.
    memory_mb_per_thread: float = 0


def light(size: Size) -> Cost:
    """Of a rule that only handles a few numbers for each map and each hazard curve."""
    return Cost(
        seconds=1e-4 * size.cases + 2e-3 * size.curves,
        memory_mb=4e-4 * size.maps + 2e-4 * size.cases + 0.02 * size.curves,
    )


def of_ruptures(size: Size) -> Cost:
    """Of holding the forecast."""
    ruptures = size.forecast_ruptures
    return Cost(seconds=1e-4 * ruptures, memory_mb=4e-3 * ruptures, disk_mb=1.5e-3 * ruptures)


def of_export(size: Size) -> Cost:
    """Of reading OpenSHA's medians."""
    medians = size.ruptures * size.curves
    return Cost(seconds=3e-6 * medians, memory_mb=4e-5 * medians)


def of_selection(size: Size) -> Cost:
    """Of fitting a subset to the curves of a sample of the sites."""
    fitted_curves = min(size.curves, 5000)
    return Cost(
        seconds=2e-7 * size.maps * fitted_curves, memory_mb=8e-4 * size.maps + 0.01 * size.curves
    )


def of_program(size: Size, seconds: float) -> Cost:
    """Of SCIP, whose time follows its node limit and not the study's size."""
    return Cost(seconds, memory_mb=of_selection(size).memory_mb + 0.05 * size.ruptures)


def of_reading_roads(size: Size) -> Cost:
    """A list of trips, which is dearer than a matrix."""
    return Cost(
        seconds=2e-5 * size.links + 1e-5 * size.pairs,
        memory_mb=1e-3 * size.links + 1.5e-4 * size.pairs,
        disk_mb=2e-4 * size.links + 2.4e-5 * size.pairs,
    )


def of_predictors(size: Size, cases: float) -> Cost:
    """With many zones they take one loading, where an incremental assignment takes five."""
    cost = of_traffic(Assignment(), size, cases)
    return cost._replace(
        seconds=cost.seconds * (0.2 if Assignment().solves_by_trees(size.pairs) else 2)
    )


def of_traffic(
    settings: Assignment, size: Size, solved: float, held: float | None = None, read: float = 0
) -> Cost:
    """Of `solved` assignments, `held` in memory at once, after reading `read` damage maps."""
    solver = _SOLVERS[settings.method, settings.solves_by_trees(size.pairs)]
    solve_seconds = size.links * (solver.seconds_per_link + solver.seconds_per_search * size.zones)
    network_mb = _NETWORK_MB_PER_LINK * size.links + _NETWORK_MB_PER_PAIR * size.pairs
    case_mb = 1e-4 + 4e-5 * size.zones + 6e-6 * size.bridges
    return Cost(
        seconds=solved * solve_seconds + read * size.bridges * _READING_SECONDS_PER_STATE,
        memory_mb=network_mb + (solved if held is None else held) * case_mb,
        memory_mb_per_thread=(solver.mb_per_link * size.links + solver.mb_per_pair * size.pairs)
        * (solved > 0),
    )

"""What work costs. The rates are those of docs/cluster.md, rounded up."""

from typing import NamedTuple

from shakeway.checking.size import Size
from shakeway.study.network import Assignment

_SOLVE_SECONDS_PER_LINK = {"incremental": 5e-7, "equilibrium": 6e-6}
# Searching from this many zones takes as long as preparing the links for it.
_ZONES_PER_PREPARATION = 100
_NETWORK_MB_PER_LINK = 0.008
_READING_SECONDS_PER_STATE = 3e-8


class Cost(NamedTuple):
    """Of one job, beyond its start. Seconds are on one core."""

    seconds: float = 0
    memory_mb: float = 0
    disk_mb: float = 0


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


def of_traffic(
    settings: Assignment, size: Size, solved: float, held: float | None = None, read: float = 0
) -> Cost:
    """Of `solved` assignments, `held` in memory at once, after reading `read` damage maps."""
    searches = 1 + size.zones / _ZONES_PER_PREPARATION
    solve_seconds = _SOLVE_SECONDS_PER_LINK[settings.method] * size.links * searches
    case_mb = 1e-4 + 4e-5 * size.zones + 6e-6 * size.bridges
    return Cost(
        seconds=solved * solve_seconds + read * size.bridges * _READING_SECONDS_PER_STATE,
        memory_mb=_NETWORK_MB_PER_LINK * size.links + (solved if held is None else held) * case_mb,
    )

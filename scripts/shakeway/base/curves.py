"""Exceedance curves of weighted maps, and the error between two curves."""

import numpy as np

from shakeway.base.arrays import Floats, Integers

# Rates that add up to 1/T exactly must count as reaching it, despite round-off.
RATE_TOLERANCE = 1e-9
_ROUND_PERIODS = (2.0, 10.0, 100.0, 475.0, 975.0, 2475.0, 10_000.0)


def values_at_return_periods(values: Floats, rates: Floats, return_periods: Floats) -> Floats:
    """The value at which the summed rates, from the highest value down, first reach 1/T.

    `values` is over (map, curve) and the result over (curve, return period). Where all the maps
    together are rarer than 1/T the value is zero, as in a year without an earthquake.
    """
    wanted = (1 - RATE_TOLERANCE) / return_periods
    result = np.empty((values.shape[1], len(wanted)))
    for curve, column in enumerate(np.ascontiguousarray(values.T)):
        descending = np.argsort(-column)
        reached = np.searchsorted(np.cumsum(rates[descending]), wanted)
        result[curve] = np.append(column[descending], 0)[reached]
    return result


def curve_of(values: Floats, rates: Floats, return_periods: Floats) -> Floats:
    """`values_at_return_periods` for one metric, over maps or over (map, damage map)."""
    values, rates = by_damage_map(values, rates)
    return values_at_return_periods(values[:, None], rates, return_periods)[0]


def by_damage_map(values: Floats, rates: Floats) -> tuple[Floats, Floats]:
    """A map's damage maps share its rate."""
    each = values.shape[1] if values.ndim == 2 else 1
    return values.ravel(), np.repeat(rates / each, each)


def by_map(values: Floats) -> Floats:
    """The mean of each map's damage maps."""
    return values.mean(axis=1) if values.ndim == 2 else values


def relative_errors(estimate: Floats, reference: Floats) -> Floats:
    """|estimate - reference| / |reference|. Missing a reference of zero counts as 100%."""
    missed_zero = (estimate != reference).astype(float)
    return np.divide(
        np.abs(estimate - reference), np.abs(reference), out=missed_zero, where=reference != 0
    )


def mean_curve_error(estimate: Floats, reference: Floats) -> float:
    """MHCE for hazard curves, MPMCE for a metric's curve (Miller & Baker 2013)."""
    return float(relative_errors(estimate, reference).mean())


def rates_of_reaching(values: Floats, rates: Floats, levels: Floats) -> Floats:
    """The summed rate of the maps whose value is at least each level."""
    values, rates = by_damage_map(values, rates)
    ascending = np.argsort(values)
    from_here_up = np.append(np.cumsum(rates[ascending][::-1])[::-1], 0)
    return from_here_up[np.searchsorted(values[ascending], levels)]


def round_return_periods(shortest: float, longest: float) -> Floats:
    inside = [period for period in _ROUND_PERIODS if shortest <= period <= longest]
    return np.array(inside or [shortest, longest], float)


def spaced_return_periods(shortest: float, longest: float, count: int = 50) -> Floats:
    return np.geomspace(shortest, longest, count)


def nearest_to_curve(values: Floats, rates: Floats, return_periods: Floats) -> Integers:
    """For each return period, the map whose value comes nearest the curve's."""
    return np.abs(values - curve_of(values, rates, return_periods)[:, None]).argmin(axis=1)

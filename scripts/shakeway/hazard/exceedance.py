"""The exact hazard, sum over ruptures of rate x P(Y > y), which needs no simulation."""

import numpy as np
from numba import njit
from scipy.special import ndtr, ndtri

from shakeway.arrays import Floats, blocks
from shakeway.hazard.medians import Medians
from shakeway.parallel import in_order

_SITES_PER_BLOCK = 64
_LEVELS = 48
# Interpolating a table of the normal tail is ten times as fast as erfc, and good to 2e-5 of it.
_Z_LIMIT, _STEPS_PER_SIGMA = 8, 512
_TAIL = ndtr(-np.linspace(-_Z_LIMIT, _Z_LIMIT, 2 * _Z_LIMIT * _STEPS_PER_SIGMA + 1))
_TAIL = np.append(_TAIL[:-1], [0.0, 0.0])


def exact_hazard(medians: Medians, return_periods: Floats, threads: int = 1) -> Floats:
    """The intensity over (site, measure, return period). Zero if earthquakes are rarer than 1/T."""
    rate = medians.ruptures.rate

    def solve(sites: slice) -> Floats:
        mean, sigma = _by_curve(medians, sites)
        return np.array(
            [_curve(*each, rate, return_periods) for each in zip(mean, sigma, strict=True)]
        )

    pieces = blocks(len(medians.site_ids), _SITES_PER_BLOCK)
    curves = np.vstack(list(in_order(solve, pieces, threads, "exact hazard")))
    return curves.reshape(*medians.ln_median.shape[1:], -1)


def rupture_importance(
    medians: Medians, hazard: Floats, return_periods: Floats, threads: int = 1
) -> Floats:
    """rate x sqrt(sum over T of T x P), where P is the mean chance of exceeding the hazard of T.

    Maps shared out in these proportions minimise the summed relative variance of the sampled
    exceedance rates (Neyman's allocation, for small P).
    """
    with np.errstate(divide="ignore"):
        levels = np.log(hazard)

    def weigh(sites: slice) -> Floats:
        weight = np.zeros(len(medians.ruptures))
        curves = levels[sites].reshape(-1, len(return_periods))
        for mean, sigma, curve in zip(*_by_curve(medians, sites), curves, strict=True):
            _add_chances(mean, sigma, curve, return_periods, _TAIL, weight)
        return weight

    pieces = blocks(len(medians.site_ids), _SITES_PER_BLOCK)
    weight = np.sum(list(in_order(weigh, pieces, threads, "importance")), axis=0)
    return medians.ruptures.rate * np.sqrt(weight / levels[..., 0].size)


def _by_curve(medians: Medians, sites: slice) -> tuple[Floats, Floats]:
    """Means and total sigmas over (site and measure, rupture)."""
    mean, tau, phi = (
        np.ascontiguousarray(each[:, sites].reshape(len(each), -1).T, float)
        for each in (medians.ln_median, medians.tau, medians.phi)
    )
    return mean, np.sqrt(tau**2 + phi**2)


def _curve(mean: Floats, sigma: Floats, rate: Floats, return_periods: Floats) -> Floats:
    reach = ~np.isnan(mean)
    mean, sigma, rate = mean[reach], sigma[reach], rate[reach]
    curve = np.zeros(len(return_periods))
    possible = return_periods * rate.sum() > 1
    if possible.any():
        # In the probit of the share of earthquakes that exceed it, ln y is nearly a straight line.
        wanted = -ndtri(1 / (return_periods[possible] * rate.sum()))
        ends = np.array([(mean + wanted.min() * sigma).min(), (mean + wanted.max() * sigma).max()])
        for count in (_LEVELS // 3, _LEVELS):
            levels = np.linspace(ends[0] - 1e-3, ends[1] + 1e-3, count)
            share = _exceedance_rates(mean, sigma, rate, levels, _TAIL) / rate.sum()
            probit = -ndtri(np.clip(share, 1e-300, 1 - 1e-16))
            inside = np.searchsorted(probit, [wanted.min(), wanted.max()]) - [1, 0]
            ends = levels[np.clip(inside, 0, count - 1)]
        curve[possible] = np.exp(np.interp(wanted, probit, levels))
    return curve


@njit(cache=True, nogil=True, inline="always")
def _tail(z: float, table: Floats) -> float:
    position = (min(max(z, -_Z_LIMIT), _Z_LIMIT) + _Z_LIMIT) * _STEPS_PER_SIGMA
    step = np.uint32(position)
    return table[step] + (position - step) * (table[step + np.uint32(1)] - table[step])


@njit(cache=True, nogil=True)
def _exceedance_rates(
    mean: Floats, sigma: Floats, rate: Floats, levels: Floats, table: Floats
) -> Floats:
    rates = np.zeros(len(levels))
    for rupture in range(len(rate)):
        per_sigma = 1 / sigma[rupture]
        for index in range(len(levels)):
            rates[index] += rate[rupture] * _tail(
                (levels[index] - mean[rupture]) * per_sigma, table
            )
    return rates


@njit(cache=True, nogil=True)
def _add_chances(
    mean: Floats, sigma: Floats, levels: Floats, factors: Floats, table: Floats, total: Floats
) -> None:
    for rupture in range(len(mean)):
        if not np.isnan(mean[rupture]):
            per_sigma = 1 / sigma[rupture]
            for index in range(len(levels)):
                z = (levels[index] - mean[rupture]) * per_sigma
                total[rupture] += factors[index] * _tail(z, table)

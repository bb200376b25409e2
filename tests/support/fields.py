"""Exact and sampled second moments of simulated fields."""

import numpy as np

from shakeway.assets.sites import Sites, sites_of_grid
from shakeway.base.geo import from_plane
from shakeway.study.hazard import Grid

WU_BAKER_MODEL = {"model": "exponential", "range_km": 40.7}
WU_BAKER_LAGS = np.arange(1, 34)  # In cells of 300 m: from 0.3 to 10 km.


def grid_of(columns, rows, spacing_km):
    return sites_of_grid(
        Grid(lon=-122.4, lat=37.8, columns=columns, rows=rows, spacing_km=spacing_km)
    )


def sites_at(east_north):
    lon, lat = from_plane(np.array(east_north, float), -122.4, 37.8)
    return Sites(np.arange(len(lon)).astype(str), lon, lat, np.full(len(lon), 760.0))


class _UnitNoise:
    """Stands in for a generator: over all calls, each pair of fields gets a 1 in one place."""

    def __init__(self, first):
        self.first, self.used = first, 0

    def standard_normal(self, shape, dtype):
        noises, fields, size = shape
        noise = np.zeros((fields // 2, noises * 2 * size), dtype)
        place = self.first + np.arange(fields // 2) - self.used
        pair = np.flatnonzero((place >= 0) & (place < noise.shape[1]))
        noise[pair, place[pair]] = 1
        self.used += noise.shape[1]
        return noise.reshape(-1, noises, 2, size).swapaxes(0, 1).reshape(shape)


def implied_covariance(sampler):
    """Over (measure and site, measure and site), with no sampling error: a sampler is linear."""
    covariance, first, total = 0.0, 0, 1
    while first < total:
        noise = _UnitNoise(first)
        response = sampler.draw(512, noise)[:, ::2].swapaxes(0, 1).reshape(256, -1).astype(float)
        covariance, first, total = covariance + response.T @ response, first + 256, noise.used
    return covariance


def sampled_semivariogram(sampler, side, fields, seed=1):
    """At `WU_BAKER_LAGS`, along both axes of a square grid."""
    random, total = np.random.default_rng(seed), np.zeros(len(WU_BAKER_LAGS))
    batches = -(-fields // sampler.batch)
    for _ in range(batches):
        eps = sampler.draw(sampler.batch, random)[0].reshape(-1, side, side)
        lines = np.concatenate([eps, eps.swapaxes(1, 2)]).reshape(-1, side).astype(float)
        moments = lines.T @ lines / len(lines)
        halves = (np.diag(moments)[:, None] + np.diag(moments)) / 2 - moments
        total += [np.diag(halves, lag).mean() for lag in WU_BAKER_LAGS]
    return total / batches

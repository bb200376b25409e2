"""A scenario's shaking given the stations' records, by Gaussian conditioning.

The covariance is tau tau' + phi phi' rho, plus each record's own variance (Engler et al. 2022,
BSSA 112(2)). A map is simulated at the sites and the stations together, and then gets the kriged
difference between the records and its own values there. Only stations' covariances are formed.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from shakeway.assets.sites import Sites
from shakeway.base.arrays import Floats, Integers, blocks
from shakeway.base.records import Record
from shakeway.hazard.medians import Medians
from shakeway.shaking.fields.kernels import Kernel, isotropic_points
from shakeway.shaking.fields.residual_model import ResidualModel
from shakeway.shaking.recorded.shakemap import LEAST_SIGMA
from shakeway.shaking.recorded.stations import Stations
from shakeway.study.maps import Anisotropy

# Exact records at one position make the covariance singular. They then count as their mean.
_LEAST_EIGENVALUE = 1e-7
_PAIRS_PER_BLOCK = 250_000
# Beyond this, the correlations between sites and stations are computed anew for every batch.
_MOST_KEPT_BYTES = 1_500_000_000


@dataclass(frozen=True)
class Evidence(Record):
    stations: Stations
    # The scenario's own, over (rupture, station, measure).
    ln_median: Floats
    tau: Floats
    phi: Floats


class _Kriging(NamedTuple):
    """Of one rupture and one group of measures."""

    measures: list[int]
    # Over records.
    station: Integers
    measure: Integers
    # W, over (record, direction), with W W' the inverse of the records' covariance.
    whitening: Floats
    # Over (measure of the group, record): the covariance with a site whose tau is 1. And by
    # kernel, what its correlation is multiplied by for a site whose phi is 1.
    between: Floats
    within: dict[Kernel, Floats]


def joint_groups(model: ResidualModel) -> list[list[int]]:
    """Measures whose records inform each other: those that have all their kernels in common.

    Between measures of different kernels, the simulated covariance has no closed form.
    """
    groups: dict[tuple[Kernel, ...], list[int]] = {}
    for measure in range(len(model.between_event)):
        kernels = tuple(component.kernels[measure] for component in model.within_event)
        groups.setdefault(kernels, []).append(measure)
    return list(groups.values())


class Conditioner:
    def __init__(
        self,
        prior: Medians,
        sites: Sites,
        evidence: Evidence,
        model: ResidualModel,
        anisotropy: Anisotropy | None = None,
    ) -> None:
        self._evidence, self._model, self._sites = evidence, model, len(sites)
        places = evidence.stations.places
        arrays = {
            name: np.concatenate([getattr(prior, name)[...], getattr(evidence, name)], axis=1)
            for name in ("ln_median", "tau", "phi")
        }
        # At the sites, and then at the stations.
        self.prior = replace(prior, **arrays)  # type: ignore[arg-type]
        lon, lat = np.append(sites.lon, places.lon), np.append(sites.lat, places.lat)
        self._points = isotropic_points(lon, lat, anisotropy)
        self._blocks = list(blocks(len(sites), 1 + _PAIRS_PER_BLOCK // len(places)))
        groups = [group for group in joint_groups(model) if evidence.stations.have_any(group)]
        self._krigings = [
            [self._kriging(rupture, group) for group in groups]
            for rupture in range(len(prior.ruptures))
        ]
        # A smooth kernel's weights are large and cancel, which single precision cannot follow.
        self._type: type[np.floating[Any]] = (
            np.float64 if any(k.is_smooth for k in model.kernels) else np.float32
        )
        size = len(sites) * len(places) * len(model.kernels) * np.dtype(self._type).itemsize
        self._keeps = size <= _MOST_KEPT_BYTES
        self._kept: dict[tuple[Kernel, int], Floats] = {}

    def condition(self, ln_im: Floats, rupture: Integers, random: np.random.Generator) -> Floats:
        """From maps of the prior over (map, site and station, measure) to maps at the sites."""
        stations = self._evidence.stations
        errors = stations.sigma * random.standard_normal((len(ln_im), *stations.sigma.shape))
        misfit = stations.ln_im - (ln_im[:, self._sites :] + errors)
        for number in np.unique(rupture).tolist():
            ours = np.flatnonzero(rupture == number)
            rows = slice(None) if len(ours) == len(rupture) else ours
            for kriging in self._krigings[number]:
                weights = _solved(kriging, misfit[ours]).astype(self._type)
                for sites in self._blocks:
                    shifts = self._spread(kriging, number, weights, sites)
                    for measure, shift in zip(kriging.measures, shifts, strict=True):
                        ln_im[rows, sites, measure] += shift
        return ln_im[:, : self._sites]

    def posterior(self) -> Medians:
        """Each site's exact median and sigma. The sigma is given whole, as phi."""
        prior, ours = self.prior, slice(self._sites)
        mean = prior.ln_median[:, ours].astype(float)
        variance = np.square(prior.tau[:, ours], dtype=float) + np.square(
            prior.phi[:, ours], dtype=float
        )
        for rupture, krigings in enumerate(self._krigings):
            misfit = self._evidence.stations.ln_im - self._evidence.ln_median[rupture]
            for kriging in krigings:
                weights = np.vstack([_solved(kriging, misfit[None]), kriging.whitening.T])
                for sites in self._blocks:
                    spread = self._spread(kriging, rupture, weights, sites)
                    for measure, each in zip(kriging.measures, spread, strict=True):
                        mean[rupture, sites, measure] += each[0]
                        variance[rupture, sites, measure] -= np.square(each[1:]).sum(axis=0)
        sigma = np.sqrt(np.maximum(variance, LEAST_SIGMA**2)).astype(np.float32)
        return replace(prior, ln_median=mean.astype(np.float32), tau=0 * sigma, phi=sigma)

    def _kriging(self, rupture: int, group: list[int]) -> _Kriging:
        stations = self._evidence.stations
        station, in_group = np.nonzero(np.isfinite(stations.ln_im[:, group]))
        measure = np.array(group)[in_group]
        tau = self._evidence.tau[rupture, station, measure].astype(float)
        phi = self._evidence.phi[rupture, station, measure].astype(float)
        between = _products(self._model.between_event, group, measure) * tau
        within: dict[Kernel, Floats] = {}
        for loadings, kernels in self._model.within_event:
            kernel = kernels[group[0]]
            within[kernel] = within.get(kernel, 0) + _products(loadings, group, measure) * phi
        points = self._points[self._sites + station]
        km = cdist(points, points)
        covariance = tau[:, None] * between[in_group]
        for kernel, factors in within.items():
            covariance += phi[:, None] * factors[in_group] * kernel(km)
        values, vectors = np.linalg.eigh(
            covariance + np.diag(stations.sigma[station, measure] ** 2)
        )
        kept = values > _LEAST_EIGENVALUE
        whitening = vectors[:, kept] / np.sqrt(values[kept])
        return _Kriging(group, station, measure, whitening, between, within)

    def _spread(
        self, kriging: _Kriging, rupture: int, weights: Floats, sites: slice
    ) -> list[Floats]:
        """By measure: `weights`, over (row, record), times the records' covariance with sites."""
        correlations = {k: self._correlations(k, sites, weights.dtype) for k in kriging.within}
        recorded, first = np.unique(kriging.station, return_index=True)
        by_station = np.zeros((len(weights), len(self._points) - self._sites), weights.dtype)
        results = []
        for index, measure in enumerate(kriging.measures):
            within = np.zeros((len(weights), sites.stop - sites.start), weights.dtype)
            for kernel, factors in kriging.within.items():
                by_station[:, recorded] = np.add.reduceat(weights * factors[index], first, axis=1)
                within += by_station @ correlations[kernel]
            between = (weights @ kriging.between[index]).astype(weights.dtype)[:, None]
            tau, phi = (each[rupture, sites, measure] for each in (self.prior.tau, self.prior.phi))
            results.append(tau * between + phi * within)
        return results

    def _correlations(self, kernel: Kernel, sites: slice, kind: np.dtype) -> Floats:
        """Over (station, site)."""
        is_usual = kind == self._type
        if is_usual and (kept := self._kept.get((kernel, sites.start))) is not None:
            return kept
        values = kernel(cdist(self._points[self._sites :], self._points[sites]).astype(kind))
        values = values.astype(kind, copy=False)
        # Numbers too small for single precision make the processor crawl.
        values[values < 1e-15] = 0
        if is_usual and self._keeps:
            self._kept[kernel, sites.start] = values
        return values


def _products(loadings: Floats, group: list[int], measure: Integers) -> Floats:
    return loadings[group] @ loadings[measure].T


def _solved(kriging: _Kriging, misfit: Floats) -> Floats:
    """From (row, station, measure) to weights over (row, record)."""
    return misfit[:, kriging.station, kriging.measure] @ kriging.whitening @ kriging.whitening.T

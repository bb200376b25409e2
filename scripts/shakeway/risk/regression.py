"""Fitting an expensive metric, known on a few maps, to cheap ones that are known on all."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Floats, Integers

_MOST_PREDICTORS = 4
_MAPS_PER_PREDICTOR = 10
# A further predictor must take this share off the error on the maps that are left out.
_LEAST_GAIN = 0.02
# Below this share of a metric's typical size, its scale is linear, so that zero has a place on it.
_LINEAR_BELOW = 0.1


class Scale(NamedTuple):
    """Logarithmic, but for small and negative values (Burbidge et al. 1988)."""

    unit: float

    @classmethod
    def of(cls, values: Floats) -> "Scale":
        sizes = np.abs(values[values != 0])
        return cls(_LINEAR_BELOW * float(np.median(sizes)) if len(sizes) else 1.0)

    def forward(self, values: Floats) -> Floats:
        return np.arcsinh(values / self.unit)

    def back(self, scaled: Floats) -> Floats:
        return self.unit * np.sinh(scaled)


class Fit(NamedTuple):
    coefficients: Floats
    residuals: Floats
    # Times its residual, a row's error in a fit without its map.
    inflation: Floats

    @property
    def errors(self) -> Floats:
        return self.residuals * self.inflation


def fit(design: Floats, metric: Floats, maps: Integers) -> Fit:
    """Least squares. The leverages of one map's damage maps are summed, which is approximate."""
    inverse = np.linalg.pinv(design, rcond=1e-8)
    coefficients = inverse @ metric
    leverage = np.bincount(maps, np.einsum("rt,tr->r", design, inverse))[maps]
    return Fit(coefficients, metric - design @ coefficients, 1 / np.maximum(1 - leverage, 0.1))


def choose_terms(
    predictors: Mapping[str, Floats], known: Integers, metric: Floats, maps: Integers
) -> tuple[list[str], Floats]:
    """Add the best predictor while that helps. Return their names, and the terms of every row.

    `metric` is scaled. It and `maps`, the ground-motion map of each, are over the `known` rows.
    """
    offered = {
        name: _terms(each, known) for name, each in predictors.items() if np.ptp(each[known])
    }
    chosen: list[str] = []
    design = np.ones((len(next(iter(predictors.values()))), 1))
    error = fit(design[known], metric, maps).errors.std()
    most = min(_MOST_PREDICTORS, len(np.unique(maps)) // _MAPS_PER_PREDICTOR)
    while offered and len(chosen) < most:
        errors = {
            name: fit(np.hstack([design[known], terms[known]]), metric, maps).errors.std()
            for name, terms in offered.items()
        }
        best = min(errors, key=lambda name: errors[name])
        if not errors[best] < (1 - _LEAST_GAIN) * error - 1e-12:
            break
        chosen.append(best)
        design, error = np.hstack([design, offered.pop(best)]), errors[best]
    return chosen, design


def _terms(predictor: Floats, known: Integers) -> Floats:
    """Over (row, term): the predictor, and its square as far as the known rows reach."""
    scaled = Scale.of(predictor[known]).forward(predictor)
    standard = (scaled - scaled[known].mean()) / scaled[known].std()
    inside = np.clip(standard, standard[known].min(), standard[known].max())
    return np.column_stack([standard, inside**2])

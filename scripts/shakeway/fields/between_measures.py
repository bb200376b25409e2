"""Correlation between the residuals of two intensity measures at one site."""

import logging
import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from shakeway.arrays import Floats
from shakeway.coefficients import read_coefficients
from shakeway.errors import InputError
from shakeway.measures import Measure

_SMALLEST_EIGENVALUE = 1e-8
_log = logging.getLogger(__name__)


def baker_jayaram(period: float, other: float) -> float:
    """Baker & Jayaram (2008), Earthquake Spectra 24(1), for 0.01 to 10 s."""
    short, long = sorted((period, other))
    c1 = 1 - math.cos(math.pi / 2 - 0.366 * math.log(long / max(short, 0.109)))
    if short > 0.109:
        return c1
    c2 = 1.0
    if long < 0.2:
        c2 -= 0.105 * (1 - 1 / (1 + math.exp(100 * long - 5))) * (long - short) / (long - 0.0099)
    if long < 0.109:
        return c2
    return min(c2, c1 + 0.5 * (math.sqrt(c1) - c1) * (1 + math.cos(math.pi * short / 0.109)))


def bradley(peak: str, other: Measure) -> float:
    """PGA (Bradley 2011) or PGV (Bradley 2012) with another measure."""
    if other.kind != "SA":
        return 1.0 if other.kind == peak else 0.733
    rows = [row for row in read_coefficients("bradley_pga_pgv") if row["im"] == peak]
    row = next((row for row in rows if other.period < float(row["t_max"])), rows[-1])
    a, b, c, d = (float(row[name]) for name in "abcd")
    return (a + b) / 2 - (a - b) / 2 * math.tanh(d * math.log(other.period / c))


def correlation_matrix(measures: Sequence[Measure]) -> Floats:
    """Positive definite, with a unit diagonal."""
    matrix = np.eye(len(measures))
    for i, j in combinations(range(len(measures)), 2):
        matrix[i, j] = matrix[j, i] = _pair(*sorted((measures[i], measures[j])))
    values, vectors = np.linalg.eigh(matrix)
    if values[0] >= _SMALLEST_EIGENVALUE:
        return matrix
    repaired = (vectors * np.maximum(values, _SMALLEST_EIGENVALUE)) @ vectors.T
    repaired /= np.sqrt(np.outer(np.diag(repaired), np.diag(repaired)))
    _log.warning(
        "The published correlations between these measures are not jointly possible. "
        f"They were changed by up to {np.abs(repaired - matrix).max():.2g}."
    )
    return repaired


def _pair(first: Measure, second: Measure) -> float:
    for measure in (first, second):
        if measure.kind == "SA" and not 0.01 <= measure.period <= 10:
            raise InputError(
                f"hazard.measures: no model correlates {measure} with other measures. "
                "Keep to periods from 0.01 to 10 s."
            )
    if first.kind == "SA":
        return baker_jayaram(first.period, second.period)
    return bradley(first.kind, second)

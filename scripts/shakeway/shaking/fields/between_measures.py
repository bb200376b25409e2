"""Correlation between the residuals of two intensity measures at one site."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.coefficients import read_coefficients
from shakeway.base.measures import Measure
from shakeway.shaking.fields.matrices import nearest_valid
from shakeway.shaking.fields.spatial import not_covered


def baker_cornell(period: float, other: float) -> float:
    """Baker & Cornell (2006), BSSA 96(1), for one component and 0.05 to 5 s."""
    short, long = sorted((period, other))
    slope = 0.359 + 0.163 * min(math.log(short / 0.189), 0)
    return 1 - math.cos(math.pi / 2 - slope * math.log(long / short))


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


def correlation_matrix(measures: Sequence[Measure], model: str) -> Floats:
    """Positive definite, with a unit diagonal."""
    matrix = np.eye(len(measures))
    for i, j in combinations(range(len(measures)), 2):
        matrix[i, j] = matrix[j, i] = _pair(model, *sorted((measures[i], measures[j])))
    return nearest_valid(matrix, "the correlations between these measures")


def _pair(model: str, first: Measure, second: Measure) -> float:
    """The two come sorted, so PGA and PGV come first. Only Bradley has PGV."""
    shortest, longest = (0.05, 5) if model == "baker_cornell_2006" else (0.01, 10)
    for measure in (first, second):
        if measure.kind == "SA" and not shortest <= measure.period <= longest:
            raise not_covered(model, measure, f"PGA, PGV and {shortest:g} to {longest:g} s")
    if "PGV" in (first.kind, second.kind) or (model == "bradley" and first.kind == "PGA"):
        return bradley(first.kind, second)
    formula = baker_cornell if model == "baker_cornell_2006" else baker_jayaram
    return formula(first.period or shortest, second.period)

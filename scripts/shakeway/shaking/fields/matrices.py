"""Factoring correlation matrices that round-off or piecing together has made indefinite."""

import logging
from collections.abc import Callable

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.errors import InputError

# The most that round-off can take from an eigenvalue of a large matrix of correlations.
MOST_ROUND_OFF = 1e-8
# Published correlations are good to a few hundredths, and no repair may go far beyond that.
_MOST_REPAIR = 0.1
_SMALLEST_EIGENVALUE = 1e-8
_log = logging.getLogger(__name__)


def factor_with_repair(build: Callable[[], Floats]) -> tuple[Floats, float]:
    """The upper Cholesky factor of `build()`, and what had to be added to its diagonal.

    The matrix is factored in place, so each try builds it anew.
    """
    from scipy.linalg import LinAlgError, cholesky  # Slow to import.

    for repair in (0.0, MOST_ROUND_OFF / 1000, MOST_ROUND_OFF):
        matrix = build()
        matrix[np.diag_indices_from(matrix)] += repair
        try:
            return cholesky(matrix.T, overwrite_a=True, check_finite=False), repair
        except LinAlgError:
            del matrix
    raise InputError(
        "maps.correlation: no field can have these correlations; their matrix is indefinite by "
        f"more than round-off ({MOST_ROUND_OFF:g}). Choose another model."
    )


def nearest_valid(matrix: Floats, what: str) -> Floats:
    """A small covariance matrix with its negative eigenvalues clipped and its diagonal kept."""
    values, vectors = np.linalg.eigh(matrix)
    if values[0] >= _SMALLEST_EIGENVALUE:
        return matrix
    repaired = (vectors * np.maximum(values, _SMALLEST_EIGENVALUE)) @ vectors.T
    scale = np.sqrt(np.diag(matrix) / np.diag(repaired))
    repaired *= np.outer(scale, scale)
    change = np.abs(repaired - matrix).max()
    if change > _MOST_REPAIR:
        raise InputError(
            f"hazard.measures: {what} are not jointly possible, by as much as {change:.2g}. "
            "Use fewer measures, or another model."
        )
    if change > 1e-6:
        _log.warning(
            f"{what.capitalize()} are not jointly possible, and were changed by up to {change:.2g}."
        )
    return repaired


def loadings_of(covariance: Floats) -> Floats:
    """A with A A' = covariance, and as few columns as its rank."""
    values, vectors = np.linalg.eigh(covariance)
    kept = values > 1e-12
    # An eigenvector's sign is the library's whim, and would change the maps.
    signs = np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(len(values))])
    return (vectors * signs)[:, kept] * np.sqrt(values[kept])

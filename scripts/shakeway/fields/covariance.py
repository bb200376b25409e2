"""Fields by the covariance method: one Cholesky factor, then a product for each block."""

import numpy as np
from scipy.linalg import LinAlgError, cholesky
from scipy.spatial.distance import cdist

from shakeway.arrays import Floats, blocks
from shakeway.errors import InputError
from shakeway.fields.spatial import exponential
from shakeway.geo import chord_to_km, unit_vectors

MOST_POSITIONS = 20_000
_ROWS_PER_BLOCK = 512


class CovarianceField:
    def __init__(self, lon: Floats, lat: Floats, range_km: float) -> None:
        """The positions must be distinct."""
        if len(lon) > MOST_POSITIONS:
            raise InputError(
                f"sites: {len(lon):,} distinct positions are more than the {MOST_POSITIONS:,} "
                "that the covariance method takes. Use fewer sites."
            )
        points, matrix = unit_vectors(lon, lat), np.empty((len(lon), len(lon)))
        for rows in blocks(len(lon), _ROWS_PER_BLOCK):
            matrix[rows] = exponential(chord_to_km(cdist(points[rows], points)), range_km)
        try:
            upper = cholesky(matrix.T, overwrite_a=True, check_finite=False)
        except LinAlgError as error:
            raise InputError(
                f"maps.correlation: with a range of {range_km:g} km, some sites are too close to "
                "tell apart. Give such sites the same position, or shorten the range."
            ) from error
        self._upper = upper.astype(np.float32)

    def correlate(self, noise: Floats) -> Floats:
        """From independent standard normals to correlated ones, both over (field, position)."""
        field = np.empty_like(noise)
        for columns in blocks(noise.shape[1], _ROWS_PER_BLOCK):  # Skips the factor's zeros.
            field[:, columns] = noise[:, : columns.stop] @ self._upper[: columns.stop, columns]
        return field

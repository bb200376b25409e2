"""Fields by the covariance method: one Cholesky factor, then a product for each block."""

import numpy as np
from scipy.spatial.distance import cdist

from shakeway.base.arrays import Floats, blocks
from shakeway.shaking.fields.kernels import Kernel
from shakeway.shaking.fields.matrices import factor_with_repair

_ROWS_PER_BLOCK = 256


def covariance_bytes(positions: int, kernels: int) -> int:
    """One matrix in double precision at a time, and every factor in single."""
    return positions**2 * (8 + 4 * kernels)


class CovarianceField:
    def __init__(self, points: Floats, kernel: Kernel) -> None:
        """The points must be distinct."""

        def lower_triangle() -> Floats:
            matrix = np.zeros((len(points), len(points)))
            for rows in blocks(len(points), _ROWS_PER_BLOCK):
                matrix[rows, : rows.stop] = kernel(cdist(points[rows], points[: rows.stop]))
            return matrix

        upper, self.repair = factor_with_repair(lower_triangle)
        self._upper, self.noise_size = upper.astype(np.float32), len(points)
        # Numbers too small for single precision make the processor crawl.
        for rows in blocks(len(points), _ROWS_PER_BLOCK):
            block = self._upper[:, rows]
            block[np.abs(block) < 1e-20] = 0

    def correlate(self, noise: Floats) -> Floats:
        field = np.empty_like(noise)
        for columns in blocks(noise.shape[1], _ROWS_PER_BLOCK):  # Skips the factor's zeros.
            field[:, columns] = noise[:, : columns.stop] @ self._upper[: columns.stop, columns]
        return field

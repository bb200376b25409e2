"""A field on a regular grid, continued to a few points off it."""

import numpy as np
from scipy.linalg import solve_triangular
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from shakeway.base.arrays import Floats, Integers
from shakeway.shaking.fields.base import Field
from shakeway.shaking.fields.kernels import Kernel
from shakeway.shaking.fields.matrices import factor_with_repair

# The grid's points that the others are conditioned on: those near them, and some all over it.
_NEAR_IN_ALL, _NEAR_EACH, _SPREAD = 1600, (4, 100), 400
# A smooth field's neighbours nearly repeat each other, and their round-off must not be magnified.
_SMOOTH_NUGGET = 1e-6


class OffGridField:
    """The grid's values come first, and are those of the field without the other points."""

    def __init__(
        self, grid: Field, nodes: Floats, columns: int, others: Floats, kernel: Kernel
    ) -> None:
        self._grid, self.noise_size = grid, grid.noise_size + len(others)
        self._anchors = _anchors(nodes, columns, others)
        points, count = np.vstack([nodes[self._anchors], others]), len(self._anchors)
        nugget = _SMOOTH_NUGGET * kernel.is_smooth
        upper, repair = factor_with_repair(
            lambda: kernel(cdist(points, points)) + nugget * np.eye(len(points))
        )
        self.repair = max(grid.repair, repair + nugget)
        self._weights = solve_triangular(upper[:count, :count], upper[:count, count:])
        self._own = upper[count:, count:].copy()

    def correlate(self, noise: Floats) -> Floats:
        on_grid = self._grid.correlate(noise[:, : self._grid.noise_size])
        others = on_grid[:, self._anchors] @ self._weights
        others += noise[:, self._grid.noise_size :] @ self._own
        return np.hstack([on_grid, others.astype(np.float32)])


def _anchors(nodes: Floats, columns: int, others: Floats) -> Integers:
    each = min(int(np.clip(_NEAR_IN_ALL // len(others), *_NEAR_EACH)), len(nodes))
    near = KDTree(nodes, balanced_tree=False).query(others, each)[1]
    numbers = np.arange(len(nodes)).reshape(-1, columns)
    lines = (np.linspace(0, n - 1, int(_SPREAD**0.5)).round().astype(int) for n in numbers.shape)
    return np.union1d(near, numbers[np.ix_(*lines)])

"""Fields by nearest-neighbour conditioning (Vecchia 1988), with weights computed once."""

import numpy as np

from shakeway.base.arrays import Floats, Integers, blocks
from shakeway.base.compiled import kernel
from shakeway.base.parallel import in_order
from shakeway.shaking.fields.kernels import Kernel
from shakeway.shaking.fields.ordering import Ordering

_POINTS_PER_BLOCK = 20_000
# Added to the diagonal, so that points a millimetre apart cannot make a matrix singular.
_REPAIR = 1e-10


class SequentialField:
    repair = _REPAIR

    def __init__(
        self, points: Floats, ordering: Ordering, kernel: Kernel, threads: int = 1
    ) -> None:
        self._ordering, self.noise_size = ordering, len(points)
        self._place = np.argsort(ordering.order)
        self._weights = np.zeros(ordering.neighbours.shape, np.float32)
        self._deviation = np.empty(len(points), np.float32)
        scaled = points[ordering.order] / kernel.range_km
        shape = kernel.form == "spherical", float(kernel.power)

        def solve(rows: slice) -> None:
            _krige(
                scaled,
                rows.start,
                ordering.neighbours[rows],
                *shape,
                self._weights[rows],
                self._deviation[rows],
            )

        list(in_order(solve, blocks(len(points), _POINTS_PER_BLOCK), threads, "weights"))

    def correlate(self, noise: Floats) -> Floats:
        values = noise.T.copy()
        _condition(values, self._ordering.neighbours, self._weights, self._deviation)
        return values.take(self._place, axis=0).T


@kernel(fastmath={"reassoc", "contract"})
def _krige(
    points: Floats,
    first: int,
    neighbours: Integers,
    is_spherical: bool,
    power: float,
    weights: Floats,
    deviation: Floats,
) -> None:
    """Factor the neighbours' covariance with the point's as the last row. Units are ranges."""
    most = neighbours.shape[1]
    near, factor = np.empty((most + 1, points.shape[1])), np.empty((most + 1, most + 1))
    for row in range(len(neighbours)):
        count = 0
        while count < most and neighbours[row, count] >= 0:
            count += 1
        for i in range(count + 1):
            for axis in range(points.shape[1]):
                near[i, axis] = points[neighbours[row, i] if i < count else first + row, axis]
            for j in range(i + 1):
                squared = 0.0
                for axis in range(points.shape[1]):
                    squared += (near[i, axis] - near[j, axis]) ** 2
                u = np.sqrt(squared)
                if is_spherical:
                    value = 1 - 1.5 * u + 0.5 * u**3 if u < 1 else 0.0
                else:
                    value = np.exp(-3 * (u if power == 1 else u**power))
                for k in range(j):
                    value -= factor[i, k] * factor[j, k]
                factor[i, j] = value / factor[j, j] if j < i else np.sqrt(max(value, 0.0) + _REPAIR)
        deviation[row] = factor[count, count]
        for i in range(count - 1, -1, -1):
            weight = factor[count, i] / factor[i, i]
            weights[row, i] = weight
            for k in range(i):
                factor[count, k] -= weight * factor[i, k]


@kernel()
def _condition(values: Floats, neighbours: Integers, weights: Floats, deviation: Floats) -> None:
    """Turn noise into fields in place. Both are over (place in the order, field)."""
    total = np.empty(values.shape[1], np.float32)
    for place in range(len(values)):
        for field in range(len(total)):
            total[field] = deviation[place] * values[place, field]
        for index in range(neighbours.shape[1]):
            earlier, weight = np.uint32(max(neighbours[place, index], 0)), weights[place, index]
            for field in range(len(total)):
                total[field] += weight * values[earlier, field]
        for field in range(len(total)):
            values[place, field] = total[field]

"""Published models of several periods at once: sums of a matrix times a kernel."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.coefficients import read_coefficients
from shakeway.base.measures import Measure
from shakeway.shaking.fields.kernels import WHITE, Kernel
from shakeway.shaking.fields.spatial import not_covered

# The covariance of two measures at a distance h is the sum of matrix[i, j] x kernel(h).
Structures = dict[Kernel, Floats]


def loth_baker(measures: Sequence[Measure]) -> Structures:
    """Loth & Baker (2013), Earthq. Eng. Struct. Dyn. 42(3), with the erratum of 2020."""
    periods = _periods("loth_baker_2013", measures, longest=10)
    rows = read_coefficients("loth_baker_2013")
    table = np.unique([float(row["t1"]) for row in rows])
    interval = np.minimum(np.searchsorted(table, periods, side="right") - 1, len(table) - 2)
    weights = np.array([np.interp(periods, table, unit) for unit in np.eye(len(table))]).T
    structures = {}
    for name, kernel in (("b1", Kernel("stable", 20)), ("b2", Kernel("stable", 70)), ("b3", WHITE)):
        tabled = np.zeros((len(table), len(table)))
        for row in rows:
            i, j = np.searchsorted(table, [float(row["t1"]), float(row["t2"])])
            tabled[i, j] = tabled[j, i] = float(row[name])
        # Bilinear interpolation would cut across the ridge on the diagonal, and lose variance.
        ridge = np.interp(np.add.outer(periods, periods) / 2, table, np.diag(tabled))
        across = np.abs(np.subtract.outer(periods, periods)) / np.diff(table)[interval]
        beside_ridge = ridge + (tabled[interval, interval + 1] - ridge) * across
        structures[kernel] = np.where(
            interval[:, None] == interval, beside_ridge, weights @ tabled @ weights.T
        )
    return structures


def markhvida(measures: Sequence[Measure]) -> Structures:
    """Markhvida, Ceferino & Baker (2018), Earthq. Eng. Struct. Dyn. 47(5), all 19 components."""
    periods = _periods("markhvida_2018", measures, longest=5)
    table = np.array(
        [list(map(float, row.values())) for row in read_coefficients("markhvida_2018_loadings")]
    )
    structures: Structures = defaultdict(lambda: np.zeros((len(periods), len(periods))))
    for column, row in zip(
        table.T[1:], read_coefficients("markhvida_2018_variograms"), strict=True
    ):
        loading = np.interp(periods, table[:, 0], column)
        structures[WHITE] += float(row["nugget"]) * np.outer(loading, loading)
        for sill, range_km in ((row["c1"], row["a1_km"]), (row["c2"], row["a2_km"])):
            if range_km:
                structures[Kernel("stable", float(range_km))] += float(sill) * np.outer(
                    loading, loading
                )
    deviation = np.sqrt(np.diag(np.sum(list(structures.values()), axis=0)))
    return {
        kernel: matrix / np.outer(deviation, deviation) for kernel, matrix in structures.items()
    }


def _periods(model: str, measures: Sequence[Measure], longest: float) -> Floats:
    for measure in measures:
        if measure.kind != "PGA" and not 0.01 <= measure.period <= longest:
            raise not_covered(model, measure, f"PGA and 0.01 to {longest:g} s")
    return np.array([measure.period or 0.01 for measure in measures])

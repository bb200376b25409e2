"""The program of Han & Davidson (2012), which picks both maps and ruptures."""

from dataclasses import dataclass

import numpy as np

from shakeway.base.arrays import Floats


@dataclass(frozen=True)
class Program:
    """Minimise the sum over rows of weight x |reaches @ rates / target - 1|, with rates >= 0."""

    # Over (row, candidate): 1 if the candidate reaches the row's level, or its chance to.
    reaches: Floats
    # Over rows.
    target: Floats
    weight: Floats

    def objective(self, rates: Floats) -> float:
        return float(self.weight @ np.abs(self.reaches @ rates / self.target - 1))

    def upper_bounds(self) -> Floats:
        """Rates beyond which a candidate alone overshoots rows that hold half of its weight.

        Lowering a rate to its bound never raises the objective, so the bounds cut off no optimum.
        """
        bounds = np.zeros(self.reaches.shape[1])
        for candidate, column in enumerate(self.reaches.T):
            if len(rows := np.flatnonzero(column)):
                overshoot = self.target[rows] / column[rows]
                order = np.argsort(overshoot)
                slope = np.cumsum((self.weight[rows] / overshoot)[order])
                bounds[candidate] = overshoot[order][np.searchsorted(slope, slope[-1] / 2)]
        return bounds

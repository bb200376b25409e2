"""Non-negative least squares with few terms: greedy choice, then exchanges."""

from typing import Protocol

import numpy as np
from scipy.linalg.blas import dger

from shakeway.base.arrays import Floats, Integers
from shakeway.base.parallel import Progress

# A candidate with less than this share of its norm outside the chosen ones adds only round-off.
_INDEPENDENT = 1e-7
_MOST_ROUNDS = 12
_OFFERS_TRIED = 20


class InnerProducts(Protocol):
    diagonal: Floats
    with_target: Floats

    def column(self, candidate: int) -> Floats: ...


class _Fit:
    """The least-squares fit of the chosen candidates, kept current by rank-one updates.

    Slot s holds the candidate `chosen[s]`, or -1. With G the Gram matrix and S the chosen,
    `inverse` is G[S, S]^-1 and `projection` is G[:, S] @ inverse.
    """

    def __init__(self, gram: InnerProducts, slots: int) -> None:
        self.gram = gram
        self.chosen = np.full(slots, -1)
        self.weights = np.zeros(slots)
        self.inverse = np.zeros((slots, slots))
        self.projection = np.zeros((len(gram.diagonal), slots), order="F")
        self.columns = np.zeros_like(self.projection)
        # For each candidate: its product with the residual, and its norm outside the chosen.
        self.pull, self.outside = gram.with_target.copy(), gram.diagonal.copy()

    def fill(self, slot: int) -> bool:
        """Put the best candidate in a slot, if it does better than the one there, if any."""
        held = self.chosen[slot] >= 0
        pivot = self.inverse[slot, slot] if held else 1.0
        freed, lean = self.projection[:, slot], self.inverse[slot] / pivot
        # What the fit would be with the slot empty.
        pull = self.pull + freed * (self.weights[slot] / pivot)
        outside = self.outside + freed**2 / pivot
        weights = self.weights - self.weights[slot] * lean
        possible = (pull > 0) & (outside > _INDEPENDENT * self.gram.diagonal)
        gain = np.divide(pull**2, outside, out=np.zeros_like(pull), where=possible)
        gain[self.chosen[self.chosen >= 0]] = 0
        to_beat = self.weights[slot] ** 2 / pivot * (1 + 1e-6)
        for _ in range(_OFFERS_TRIED):
            best = int(gain.argmax())
            if gain[best] <= to_beat:
                break
            overlap = self.projection[best] - freed[best] * lean
            if (weights - overlap * pull[best] / outside[best]).min() >= -1e-12 * weights.max():
                if held:
                    self._remove(slot)
                self._add(slot, best)
                return True
            gain[best] = 0
        return False

    def _add(self, slot: int, candidate: int) -> None:
        column, outside = self.gram.column(candidate), self.outside[candidate]
        overlap = self.projection[candidate].copy()
        fresh = column - self.columns @ overlap
        overlap[slot] = -1
        weight = self.pull[candidate] / outside
        self.weights -= weight * overlap
        self.inverse += np.outer(overlap, overlap) / outside
        self.projection = dger(-1 / outside, fresh, overlap, a=self.projection, overwrite_a=True)
        self.pull -= weight * fresh
        self.outside -= fresh**2 / outside
        self.chosen[slot], self.columns[:, slot] = candidate, column

    def _remove(self, slot: int) -> None:
        freed, row = self.projection[:, slot].copy(), self.inverse[slot].copy()
        pivot, weight = row[slot], self.weights[slot]
        self.pull += freed * (weight / pivot)
        self.outside += freed**2 / pivot
        self.weights -= row * (weight / pivot)
        self.inverse -= np.outer(row, row) / pivot
        self.projection = dger(-1 / pivot, freed, row, a=self.projection, overwrite_a=True)
        self.weights[slot] = self.inverse[slot] = self.inverse[:, slot] = self.projection[
            :, slot
        ] = 0
        self.chosen[slot] = -1


def fit_sparsely(gram: InnerProducts, terms: int) -> tuple[Integers, Floats]:
    """At most `terms` candidates and their positive weights.

    The first round fills the slots in turn (orthogonal least squares, Chen et al. 1989). Later
    rounds exchange each for a better candidate, until none is found.
    """
    fit = _Fit(gram, min(terms, len(gram.diagonal)))
    progress = Progress("exchanging maps", _MOST_ROUNDS)
    for done in range(1, _MOST_ROUNDS + 1):
        if not sum(fit.fill(slot) for slot in range(len(fit.chosen))):
            break
        progress.update(done)
    used = (fit.chosen >= 0) & (fit.weights > 0)
    return fit.chosen[used], fit.weights[used]

"""Guarding a search against the luck of its maps, where few of them carry the loss."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Flags, Floats, Integers
from shakeway.decisions.delays import Meter
from shakeway.decisions.retrofit import Appraisal, Trial, candidates_of

# Fewer bridges say too little of how far their gains can be trusted.
_FEWEST_BRIDGES = 30
_LEAST_TRUST = 0.05


class Steadied(NamedTuple):
    # Its gains count by the trust in them, and the rule's guess makes up the rest.
    trial: Trial
    guess: Floats
    trust: float
    # Over bridges: the delay that each avoids alone, as measured.
    alone: Floats


def steadied(trial: Trial, group: Integers, meter: Meter, among: Flags, rule: Floats) -> Steadied:
    """Draw each bridge's gain towards a rule's, by the share of their difference that is noise.

    Two halves of the maps have only the true part of it in common (Efron & Morris 1975).
    """
    half, halves = np.unique(group, return_inverse=True)[1] % 2, np.zeros((2, len(among)))
    for which in (0, 1):
        appraisal = Appraisal(trial.take(np.flatnonzero(half == which)), meter, 0 * rule)
        halves[which, among] = appraisal.gains(candidates_of(among, []))
    alone, judged = halves.sum(axis=0), among & (rule > 0)
    if judged.sum() < _FEWEST_BRIDGES or alone[judged].sum() <= 0:
        return Steadied(trial, 0 * rule, 1.0, alone)
    # The noise of a sum of rare events goes with its root.
    shares = rule[judged] / rule[judged].sum()
    first, second = ((each - each.sum() * shares) / np.sqrt(shares) for each in halves[:, judged])
    trust = float(
        np.clip(4 * first @ second / (((first + second) ** 2).sum() or 1), _LEAST_TRUST, 1)
    )
    guess = (1 - trust) * rule * alone[judged].sum() / rule[judged].sum()
    return Steadied(replace(trial, rate=trust * trial.rate), guess, trust, alone)

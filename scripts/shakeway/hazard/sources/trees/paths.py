"""The paths through branch sets: all of them, or a sample."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Flags, Floats, Integers
from shakeway.hazard.sources.trees.source_tree import BranchSet

OFF_PATH = -1


class Paths(NamedTuple):
    # The branch taken, over (path, set).
    choices: Integers
    weights: Floats
    is_sampled: bool


def paths_through(sets: Sequence[BranchSet], most: int, random: np.random.Generator) -> Paths:
    choices, weights = np.zeros((1, 0), np.int64), np.ones(1)
    for each in sets:
        own = np.array([branch.weight for branch in each.branches])
        is_on = _meets(each, sets, choices)
        path, branch = np.nonzero(is_on[:, None] | (np.arange(len(own)) == 0))
        if len(path) > most:
            return _sampled(sets, most, random)
        weights = weights[path] * np.where(is_on[path], own[branch], 1)
        choices = np.column_stack([choices[path], np.where(is_on[path], branch, OFF_PATH)])
    return Paths(choices, weights, is_sampled=False)


def _sampled(sets: Sequence[BranchSet], count: int, random: np.random.Generator) -> Paths:
    """A Latin hypercube: each branch is on as many paths as its weight asks, to within one."""
    choices = np.zeros((count, 0), np.int64)
    for each in sets:
        is_on, column = _meets(each, sets, choices), np.full(count, OFF_PATH)
        turns = (random.permutation(is_on.sum()) + random.random()) / max(is_on.sum(), 1)
        bounds = np.cumsum([branch.weight for branch in each.branches])[:-1]
        column[is_on] = np.searchsorted(bounds, turns, side="right")
        choices = np.column_stack([choices, column])
    distinct, times = np.unique(choices, axis=0, return_counts=True)
    return Paths(distinct, times / count, is_sampled=True)


def _meets(later: BranchSet, sets: Sequence[BranchSet], choices: Integers) -> Flags:
    """Which of these beginnings of paths go on through a set."""
    is_on = np.full(len(choices), not later.after_branches)
    for earlier, taken in zip(sets, choices.T, strict=False) if later.after_branches else ():
        leading = [
            i for i, each in enumerate(earlier.branches) if each.name in later.after_branches
        ]
        is_on |= np.isin(taken, leading)
    return is_on

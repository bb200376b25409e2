"""What retrofits save in repairs and in travel over the recovery, and what that is worth."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shakeway.base.arrays import Flags, Floats, Integers
from shakeway.damage.store import DamageMaps, read_damage
from shakeway.decisions.costs import BridgeCosts
from shakeway.decisions.recoveries import Recoveries
from shakeway.decisions.retrofit import Trial
from shakeway.decisions.sample import Sample, with_rows
from shakeway.decisions.scoring import reductions

# The quick model is first scaled on this share of the assignments that the scoring may make.
_SHARE_FOR_SCALING = 0.25


class Half(NamedTuple):
    """Of the damage maps. Its trial has a day of each sampled one, and rates in hours."""

    rate: Floats
    group: Integers
    sample: Sample
    trial: Trial
    # The position in the sample of each of the trial's rows.
    among: Integers

    def by_map(self, terms: Floats) -> Floats:
        return self.sample.spread(terms, self.among, len(self.rate))


class Scores(NamedTuple):
    strategies: dict[str, dict[str, Any]]
    # For each step of the chosen set, by the year.
    steps: pd.DataFrame
    basis: dict[str, Any]


class Valuation:
    def __init__(
        self,
        recoveries: Recoveries,
        costs: BridgeCosts,
        hour_value: float,
        strengthened: Callable[[], Iterator[DamageMaps]],
        random: np.random.Generator,
    ) -> None:
        """`strengthened` gives the blocks of all damage maps, with every bridge retrofitted."""
        self._recoveries, self._costs, self._hour_value = recoveries, costs, hour_value
        self._strengthened, self._random = strengthened, random

    def half(self, rate: Floats, group: Integers, sample: Sample) -> Half:
        weak = self._recoveries.repairs(sample, self._random)
        strong = weak.if_milder(sample.pick(self._strengthened()))
        moments = self._recoveries.moments([weak], 1, self._random)
        hours = sample.rate[moments.row] * moments.hours
        trial = Trial(moments.of(weak), moments.of(strong), hours, moments.panel)
        return Half(rate, group, sample, trial, moments.row)

    def for_search(self, training: Half) -> tuple[Trial, Floats]:
        """In money: the trial, and the repairs that each retrofit saves. It scales the gauge."""
        trial, gauge = training.trial, self._recoveries.gauge
        count = int(np.ceil(_SHARE_FOR_SCALING * gauge.assignments))
        gauge.read([trial.weak], trial.rate, trial.panels, self._random, count)
        saved = (
            sign * training.rate[rows] @ self._costs.repairs(block.state)
            for sign, blocks in self._before_and_after()
            for rows, block in with_rows(blocks)
        )
        in_money = Trial(trial.weak, trial.strong, trial.rate * self._hour_value, trial.panel)
        # Round-off would leave a trace of a saving where a retrofit changes nothing.
        saving = np.sum(list(saved), axis=0)
        return in_money, np.where(
            saving > 1e-12 * self._costs.replacement * training.rate.sum(), saving, 0
        )

    def score(self, test: Half, strategies: Mapping[str, Flags], steps: list[Integers]) -> Scores:
        """`steps` make up the strategy `chosen`."""
        trial, bridges = test.trial, np.arange(len(self._costs.replacement))
        sets = {"none": np.zeros(len(bridges), bool), **strategies}
        states = [trial.with_retrofits(chosen) for chosen in sets.values()]
        reading = self._recoveries.gauge.read(states, trial.rate, trial.panels, self._random)
        hours = dict(zip(sets, map(test.by_map, reading.terms), strict=True))
        of_steps = [np.isin(bridges, step) for step in steps]
        repair, saved = self._repairs(test.rate, np.array([*sets.values(), *of_steps]))
        losses = {
            name: repair - saved[number] + self._hour_value * hours[name]
            for number, name in enumerate(sets)
        }
        before, scores = losses["none"], reductions(losses, losses["none"], test.group)
        for name, loss in losses.items():
            scores[name] |= {
                "bridges": int(sets[name].sum()),
                "expected_delay_hours": float(hours[name].sum()),
                "expected_loss": float(loss.sum()),
                "annual_benefit": float((before - loss).sum()),
                "annual_benefit_error": _benefit_error(before - loss, test.group),
            }
        avoided = self._avoided_by_steps(test, of_steps, (hours["none"] - hours["chosen"]).sum())
        columns = {
            "avoided_delay_hours": avoided.sum(axis=1),
            "avoided_repair": saved[len(sets) :].sum(axis=1),
            "annual_benefit": (saved[len(sets) :] + self._hour_value * avoided).sum(axis=1),
        }
        return Scores(scores, pd.DataFrame(columns), reading.basis)

    def _before_and_after(self) -> Iterator[tuple[int, Iterator[DamageMaps]]]:
        yield 1, read_damage(self._recoveries.damage)
        yield -1, self._strengthened()

    def _repairs(self, rate: Floats, sets: Flags) -> tuple[Floats, Floats]:
        """Times each damage map's rate: its repairs, and over (set, damage map) those saved."""
        whole, saved = np.zeros(len(rate)), np.zeros((len(sets), len(rate)))
        for sign, blocks in self._before_and_after():
            for rows, block in with_rows(blocks):
                repairs = self._costs.repairs(block.state)
                saved[:, rows] += sign * (sets @ repairs.T)
                whole[rows] += (sign > 0) * repairs.sum(axis=1)
        return rate * whole, rate * saved

    def _avoided_by_steps(self, test: Half, steps: list[Flags], in_all: float) -> Floats:
        """Over (step, damage map): hours, scaled to add up to what the full model found."""
        trial, differs = test.trial, test.trial.differs()
        meter = self._recoveries.gauge.meter_for(len(trial.rate))
        chosen, avoided = np.zeros(differs.shape[1], bool), np.zeros((len(steps), len(test.rate)))
        delay = trial.delay(meter, chosen)
        for number, step in enumerate(steps):
            rows, before = np.flatnonzero(differs[:, step].any(axis=1)), delay.copy()
            delay[rows] = trial.delay(meter, chosen := chosen | step, rows)
            avoided[number] = test.by_map(trial.rate * (before - delay))
        return avoided * (in_all / avoided.sum() if avoided.sum() else 1)


def _benefit_error(benefit: Floats, group: Integers) -> float:
    """As if the maps were drawn one by one, which overstates it."""
    return float(np.linalg.norm(np.bincount(group, benefit)))

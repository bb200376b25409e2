"""What all sources share: from a recurrence to ruptures, enumerated or drawn."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.errors import InputError
from shakeway.hazard.sources.forecast import Forecast
from shakeway.hazard.sources.recurrence import Recurrence
from shakeway.study.sources import RuptureSet

MOST_RUPTURES = 5_000_000
# The three-point Gauss-Hermite rule, for the scatter of the area.
_DEVIATES, _WEIGHTS = np.sqrt(3) * np.array([-1.0, 0, 1]), np.array([1, 4, 1]) / 6


class Events(NamedTuple):
    """Earthquakes that have no place yet."""

    magnitude: Floats
    rate: Floats
    # Of the area, in standard deviations.
    deviate: Floats


@dataclass(frozen=True)
class Source(ABC):
    id: str
    name: str
    recurrence: Recurrence

    def ruptures(self, settings: RuptureSet, random: np.random.Generator) -> Forecast:
        magnitude, rate = self.recurrence.magnitude, self.recurrence.rate
        if settings.years:
            self.refuse_too_many(rate.sum() * settings.years)
            magnitude = self.recurrence.draw(settings.years, random)
            deviate = random.standard_normal(len(magnitude)) * settings.area_scatter
            events = Events(magnitude, np.full(len(magnitude), 1 / settings.years), deviate)
            return self.at_random(events, settings, random)
        events = Events(magnitude, rate, np.zeros(len(rate)))
        if settings.area_scatter:
            rates = np.outer(rate, _WEIGHTS).ravel()
            events = Events(np.repeat(magnitude, 3), rates, np.tile(_DEVIATES, len(rate)))
        return self.everywhere(events, settings)

    def refuse_too_many(self, count: float) -> None:
        if not count <= MOST_RUPTURES:
            raise InputError(
                f"hazard.ruptures: the source {self.name!r} would give {count:,.0f} ruptures, and "
                f"the limit is {MOST_RUPTURES:,}. Use wider spacings, or fewer years."
            )

    @abstractmethod
    def everywhere(self, events: Events, settings: RuptureSet) -> Forecast:
        """Each event at every place that it can have, sharing out its rate."""

    @abstractmethod
    def at_random(
        self, events: Events, settings: RuptureSet, random: np.random.Generator
    ) -> Forecast:
        """Each event at one place."""

    @abstractmethod
    def extent(self) -> tuple[Floats, float]:
        """Unit vectors that span the source, and how many km its ruptures reach beyond them."""

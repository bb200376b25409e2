"""How often a source gives each magnitude."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import ndtr

from shakeway.base.arrays import Floats

RIGIDITY_PA = 3e10


@dataclass(frozen=True)
class Recurrence:
    """Bins of magnitude. Within one the density falls as exp(-beta M)."""

    magnitude: Floats
    rate: Floats
    width: Floats
    beta: Floats

    @classmethod
    def tabulated(cls, magnitude: Floats, rate: Floats) -> Self:
        return cls(magnitude, rate, np.zeros(len(rate)), np.zeros(len(rate)))

    @classmethod
    def gutenberg_richter(
        cls, a: float, b: float, lowest: float, highest: float, step: float
    ) -> Self:
        """log10 N(>= M) = a - b M, less the earthquakes above `highest`."""
        edges = _edges(lowest, highest, step)
        rate = -np.diff(10 ** (a - b * edges))
        return cls(_middles(edges), rate, np.diff(edges), np.full(len(rate), b * np.log(10)))

    @classmethod
    def characteristic(cls, magnitude: float, sigma: float, step: float) -> Self:
        """One earthquake a year, normal within two standard deviations."""
        if sigma == 0:
            return cls.tabulated(np.array([magnitude]), np.ones(1))
        edges = _edges(magnitude - 2 * sigma, magnitude + 2 * sigma, step)
        rate = np.diff(ndtr((edges - magnitude) / sigma))
        return cls(_middles(edges), rate / rate.sum(), np.diff(edges), np.zeros(len(rate)))

    @classmethod
    def youngs_coppersmith(cls, b: float, lowest: float, magnitude: float, step: float) -> Self:
        """Youngs & Coppersmith (1985), BSSA 75(4), with one characteristic earthquake a year.

        These lie evenly within 0.25 of `magnitude`, as dense as the exponential part is one unit
        below its end.
        """
        a = np.log10(2 / (b * np.log(10))) + b * (magnitude - 1.25)
        small = cls.gutenberg_richter(a, b, lowest, magnitude - 0.25, step)
        edges = _edges(magnitude - 0.25, magnitude + 0.25, step)
        return cls(
            np.append(small.magnitude, _middles(edges)),
            np.append(small.rate, 2 * np.diff(edges)),
            np.append(small.width, np.diff(edges)),
            np.append(small.beta, np.zeros(len(edges) - 1)),
        )

    def times(self, factor: float) -> Self:
        return replace(self, rate=self.rate * factor)

    def releasing(self, moment_n_m_per_year: float) -> Self:
        """Scaled to a rate of seismic moment, 10^(1.5 M + 9.05) N m (Hanks & Kanamori 1979)."""
        return self.times(moment_n_m_per_year / (self.rate @ 10 ** (1.5 * self.magnitude + 9.05)))

    def draw(self, years: float, random: np.random.Generator) -> Floats:
        """The magnitudes of a Poisson catalogue."""
        bins = np.repeat(np.arange(len(self.rate)), random.poisson(self.rate * years))
        width, beta = self.width[bins], np.maximum(self.beta[bins], 1e-9)
        within = -np.log1p(random.random(len(bins)) * np.expm1(-beta * width)) / beta
        return self.magnitude[bins] - width / 2 + within


def _edges(lowest: float, highest: float, step: float) -> Floats:
    return np.linspace(lowest, highest, max(1, int(np.ceil((highest - lowest) / step - 1e-6))) + 1)


def _middles(edges: Floats) -> Floats:
    return ((edges[:-1] + edges[1:]) / 2).round(10)

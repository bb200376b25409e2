"""Carrying maps on rock to the surface."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from shakeway.assets.site_table import CLASSES, require
from shakeway.assets.sites import Sites
from shakeway.base.arrays import Floats, Integers
from shakeway.base.measures import parse_measure
from shakeway.hazard.site_response import codes
from shakeway.hazard.site_response.zones import read_zone_factors
from shakeway.study.ground import SiteResponse, is_short_period, nehrp_reference

_LARGEST_OF_TYPE_2, _PLATEAU_OVER_PGA = 5.5, 2.5


class Amplifier:
    """For the models that act on each map's own shaking."""

    def __init__(
        self, sites: Sites, measures: Sequence[str], settings: SiteResponse, factors: Path | None
    ) -> None:
        self._settings, self._measures = settings, list(measures)
        (self._property,) = settings.properties
        self._class = self._classes(sites)
        if factors:
            used, zone = np.unique(self._class, return_inverse=True)
            table = read_zone_factors(factors, sites.properties.zones[used], measures)
            self._by_site = table[:, zone].astype(np.float32)
        elif settings.model == "eurocode8":
            by_class = [
                [
                    [codes.eurocode8_factor(kind, ground, parse_measure(m)) for m in measures]
                    for ground in CLASSES["ground_type"]
                ]
                for kind in (1, 2)
            ]
            self._by_site = np.log(by_class)[:, self._class].astype(np.float32)

    def __call__(self, ln_rock: Floats, magnitude: Floats, random: np.random.Generator) -> Floats:
        """Over (map, site, measure)."""
        if self._settings.model == "eurocode8":
            kind = self._settings.spectrum_type
            is_second = magnitude <= _LARGEST_OF_TYPE_2 if kind == "by_magnitude" else [kind == "2"]
            return ln_rock + self._by_site[np.array(is_second, int)]
        if self._settings.model == "zones":
            rock = np.exp(ln_rock)
            a, b, c, sigma = self._by_site
            scatter = random.standard_normal((*ln_rock.shape[:2], 1), np.float32)
            return ln_rock + a + b * np.log(np.maximum(rock + c, 1e-30)) + sigma * scatter
        surface = np.empty_like(ln_rock)
        for index, measure in enumerate(self._measures):
            table, reference = self._table(measure)
            level = np.exp(ln_rock[..., self._measures.index(reference)])
            level *= _PLATEAU_OVER_PGA if reference == "PGA" else 1
            surface[..., index] = ln_rock[..., index] + np.log(table.at(self._class, level))
        return surface

    def _table(self, measure: str) -> tuple[codes.FactorTable, str]:
        """A measure's factors, and the measure on rock that they are looked up with."""
        classes, is_short = CLASSES[self._property], is_short_period(measure)
        if self._settings.model == "pitilakis":
            return codes.pitilakis_table(self._settings.version, classes, is_short), "PGA"
        return codes.nehrp_table(classes, is_short), nehrp_reference(measure)

    def _classes(self, sites: Sites) -> Integers:
        named, wanted = sites.get(self._property), self._property
        by_vs30 = {"ground_type": codes.eurocode8_type, "nehrp_class": codes.nehrp_class}.get(
            wanted
        )
        if by_vs30:
            named = np.where(np.isnan(named) & ~np.isnan(sites.vs30), by_vs30(sites.vs30), named)
            wanted += " or vs30"
        require(sites, np.isnan(named), wanted, f"the site response {self._settings.model}")
        return np.nan_to_num(named).astype(int)

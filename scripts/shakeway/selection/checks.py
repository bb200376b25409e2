"""The consistency checks of Miller & Baker (2013), as tables."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from shakeway.assets.clusters import cluster_sites
from shakeway.assets.sites import Sites
from shakeway.base.arrays import Flags, Floats, Integers
from shakeway.base.curves import by_map, rates_of_reaching, relative_errors
from shakeway.base.geo import unit_vectors
from shakeway.selection.baseline import Baseline
from shakeway.selection.subset import Subset

_CLUSTERS_WITHOUT_PROGRAM = 12
_JOINT_LEVELS = 12
# Two sites count as governed by different faults if their sources' shares overlap less than this.
_MOST_OVERLAP = 0.5


class Checks:
    """The method `baseline` is all the maps. Site checks are of the study's first measure."""

    def __init__(
        self, baseline: Baseline, subsets: Sequence[Subset], sites: Sites, seed: int
    ) -> None:
        self._baseline, self._plan, self._sites = baseline, baseline.plan, sites
        self._subsets = subsets
        self._everything = [
            Subset(np.arange(len(self._plan)), self._plan.rate, "baseline"),
            *subsets,
        ]
        self._hazard = {each.method: baseline.subset_hazard(each)[:, 0] for each in subsets}
        self._hazard["baseline"] = baseline.hazard.intensity[:, 0]
        self._source_names, source = np.unique(self._plan.source, return_inverse=True)
        self._source = source[self._plan.rupture]
        fitted = [each.sites for each in subsets if len(each.sites)]
        self._centres = (
            fitted[0] if fitted else cluster_sites(sites, _CLUSTERS_WITHOUT_PROGRAM, seed)
        )
        self._points = unit_vectors(sites.lon, sites.lat)

    def sources(self) -> pd.DataFrame:
        """Each source's share of the rate and, with bridges, of the expected proxy."""
        unknown = np.full(len(self._plan), np.nan)
        harm = by_map(self._baseline.metrics.get(self._baseline.proxy, unknown))
        return _stack(
            {
                "method": each.method,
                "source": self._source_names,
                "maps": np.bincount(self._source[each.maps], minlength=len(self._source_names)),
                "rate_share": self._shares(each.maps, each.rates),
                "proxy_share": self._shares(each.maps, each.rates * harm[each.maps]),
            }
            for each in self._everything
        )

    def magnitudes(self) -> pd.DataFrame:
        """The rate of each magnitude or more."""
        magnitude = self._plan.magnitude[self._plan.rupture].round(6)
        levels = np.arange(np.floor(20 * magnitude.min()), np.floor(20 * magnitude.max()) + 1) / 20
        return _stack(
            {
                "method": each.method,
                "magnitude": levels,
                "rate": rates_of_reaching(magnitude[each.maps], each.rates, levels),
            }
            for each in self._everything
        )

    def site_errors(self) -> pd.DataFrame:
        """Each site's own MHCE, and its cluster."""
        nearest = (self._points @ self._points[self._centres].T).argmax(axis=1)
        return _stack(
            {
                "method": each.method,
                "site_id": self._sites.ids,
                "lon": self._sites.lon,
                "lat": self._sites.lat,
                "cluster": nearest + 1,
                "is_centre": np.isin(np.arange(len(self._sites)), self._centres),
                "in_fit": self._in_fit(each, np.arange(len(self._sites))),
                "mhce": relative_errors(self._hazard[each.method], self._hazard["baseline"]).mean(
                    axis=1
                ),
            }
            for each in self._subsets
        )

    def site_curves(self) -> pd.DataFrame:
        """At two cluster centres, and at the typical and the farthest of the other sites."""
        closeness = (self._points @ self._points[self._centres].T).max(axis=1)
        farthest_first = np.argsort(closeness, kind="stable")
        shown = [*self._centres[[0, -1]], *farthest_first[[len(closeness) // 2, 0]]]
        return _stack(
            {
                "method": each.method,
                "site_id": self._sites.ids[site],
                "in_fit": bool(self._in_fit(each, np.array([site]))[0]),
                "measure": self._baseline.store.measures[0],
                "return_period": self._baseline.return_periods,
                "intensity": self._hazard[each.method][site],
            }
            for site in dict.fromkeys(shown)
            for each in self._everything
        )

    def two_sites(self) -> pd.DataFrame:
        """The rate of reaching a level at both of two nearby sites that different faults govern."""
        store, hazard = self._baseline.store, self._hazard["baseline"]
        values = {
            site: np.exp(store.at_sites(slice(site, site + 1), 0)[:, 0]) for site in self._centres
        }
        # OpenSHA names a fault's segments after it, as "Calaveras;CC".
        faults, fault = np.unique(
            np.char.partition(self._source_names, ";")[:, 0], return_inverse=True
        )
        middle, shares = hazard.shape[1] // 2, {}
        for site, shaking in values.items():
            strong = np.flatnonzero(shaking >= hazard[site, middle])
            shares[site] = np.bincount(fault, self._shares(strong, self._plan.rate[strong]))

        def unfitness(pair: tuple[int, int]) -> tuple[bool, float, float]:
            a, b = (shares[site] for site in pair)
            overlap = max(np.minimum(a, b).sum(), _MOST_OVERLAP)
            return a.argmax() == b.argmax(), overlap, -self._points[pair[0]] @ self._points[pair[1]]

        pair = min(combinations(values, 2), key=unfitness, default=(self._centres[0],) * 2)
        levels = [np.geomspace(0.1, 1, _JOINT_LEVELS) * hazard[site, -1] for site in pair]
        reach_a, reach_b = (
            values[site][:, None] >= at for site, at in zip(pair, levels, strict=True)
        )
        columns = {"measure": store.measures[0]}
        for end, site in zip("ab", pair, strict=True):
            columns[f"site_{end}"] = self._sites.ids[site]
            columns[f"source_{end}"] = faults[shares[site].argmax()]
        return _stack(
            {
                "method": each.method,
                **columns,
                "intensity_a": np.repeat(levels[0], _JOINT_LEVELS),
                "intensity_b": np.tile(levels[1], _JOINT_LEVELS),
                "rate": ((reach_a[each.maps].T * each.rates) @ reach_b[each.maps]).ravel(),
            }
            for each in self._everything
        )

    def metric_curves(self) -> pd.DataFrame:
        """The proxy's curve, and travel time's if it is known on all maps."""
        tables = [
            {
                "method": each.method,
                "metric": name,
                "return_period": self._baseline.return_periods,
                "value": self._baseline.curve(name, each),
            }
            for name in self._baseline.fitted.values()
            for each in self._everything
        ]
        return _stack(
            tables or [{name: [] for name in ("method", "metric", "return_period", "value")}]
        )

    def _shares(self, maps: Integers, weights: Floats) -> Floats:
        totals = np.bincount(self._source[maps], weights, len(self._source_names))
        return totals / (totals.sum() or 1)

    @staticmethod
    def _in_fit(subset: Subset, sites: Integers) -> Flags:
        return np.isin(sites, subset.sites) | (len(subset.sites) == 0)


def _stack(tables: Iterable[dict[str, Any]]) -> pd.DataFrame:
    return pd.concat(map(pd.DataFrame, tables), ignore_index=True)

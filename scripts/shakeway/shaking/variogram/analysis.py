"""One measure's semivariograms, every fit to them, and the fits' intervals."""

import logging
from itertools import product
from typing import Any, get_args

import numpy as np
import pandas as pd

from shakeway.base.arrays import Floats, blocks, distinct_rows
from shakeway.base.errors import InputError
from shakeway.base.geo import EARTH_RADIUS_KM, unit_vectors
from shakeway.base.measures import Measure
from shakeway.base.parallel import in_order
from shakeway.base.streams import stream
from shakeway.shaking.fields.covariance import CovarianceField
from shakeway.shaking.fields.kernels import kernel_of
from shakeway.shaking.variogram.estimators import largest_separation_km, pair_sums, semivariance
from shakeway.shaking.variogram.fitted import describe_model
from shakeway.shaking.variogram.fitting import LONGEST_KM, SHORTEST_KM, fit_ranges
from shakeway.shaking.variogram.records import Records
from shakeway.study.maps import Form
from shakeway.study.variogram import Estimator, Fit, Fitting

_DEFAULT_MAX_KM = 60
_MOST_BINS = 1000
_LEAST_BINS = 3
# Fewer events than this are too few to resample.
_LEAST_EVENTS = 10
_log = logging.getLogger(__name__)


class Analysis:
    def __init__(self, records: Records, measure: Measure, settings: Fitting, seed: int) -> None:
        self._measure, self._settings = measure, settings
        self._random = stream(seed, f"bootstrap {measure}")
        usable = np.flatnonzero(~np.isnan(records.z[measure]))
        points = unit_vectors(records.lon, records.lat)
        events = [
            usable[rows]
            for rows in pd.Series(usable).groupby(records.event_id[usable]).indices.values()
        ]
        self._stations, self._records = [points[rows] for rows in events], len(usable)
        widest = max(map(largest_separation_km, self._stations), default=0)
        bins = int((settings.max_km or min(widest / 2, _DEFAULT_MAX_KM)) / settings.bin_km + 1e-9)
        if not _LEAST_BINS <= bins <= _MOST_BINS:
            raise InputError(
                f"variogram: {measure} has {bins:,} bins of {settings.bin_km:g} km, with "
                "stations of one "
                f"event up to {widest:.3g} km apart. Set bin_km and max_km for {_LEAST_BINS} to "
                f"{_MOST_BINS}."
            )
        self._km = (np.arange(bins) + 0.5) * settings.bin_km
        z = records.z[measure]
        by_event = [
            pair_sums(points[rows], z[None, rows], settings.bin_km, bins) for rows in events
        ]
        self._by_event = np.vstack([np.zeros((0, 3, bins)), *by_event])
        self._sums = self._by_event.sum(axis=0)
        self._used = self._sums[0] >= settings.min_pairs
        if self._used.sum() < _LEAST_BINS:
            raise InputError(
                f"variogram: only {self._used.sum()} bins of {measure} have {settings.min_pairs} "
                "pairs, and "
                f"a fit needs {_LEAST_BINS}. Widen bin_km, add records, or leave the measure out."
            )

    def semivariogram(self) -> pd.DataFrame:
        half = self._settings.bin_km / 2
        columns = {
            "measure": str(self._measure),
            "from_km": self._km - half,
            "to_km": self._km + half,
        }
        estimates = {name: semivariance(self._sums, name) for name in get_args(Estimator)}
        return pd.DataFrame(
            {**columns, "pairs": self._sums[0].astype(int), **estimates, "used": self._used}
        )

    def fits(self) -> pd.DataFrame:
        chosen = self._settings.estimator, self._settings.form, self._settings.fit
        has_pairs = self._by_event[:, 0, self._used].any(axis=1)
        by_events = has_pairs.sum() >= _LEAST_EVENTS
        rows: list[dict[str, Any]] = []
        for form in get_args(Form):
            simulated_km = self._ranges(self._sums[None], chosen[0], form, chosen[2])[0]
            replicates = (
                self._resampled(self._by_event[has_pairs])
                if by_events
                else self._simulated(form, simulated_km)
            )
            for estimator, fit in product(get_args(Estimator), get_args(Fit)):
                km = self._ranges(self._sums[None], estimator, form, fit)[0]
                ends = np.quantile(self._ranges(replicates, estimator, form, fit), [0.025, 0.975])
                # Refits scatter about the simulated range as this estimate does about the true one.
                lower, upper = ends if by_events else km * simulated_km / ends[::-1]
                method = {"estimator": estimator, "form": form, "fit": fit}
                found = {"range_km": km, "lower_km": lower, "upper_km": upper}
                rows.append(
                    {
                        "measure": str(self._measure),
                        **method,
                        **found,
                        "used": (estimator, form, fit) == chosen,
                    }
                )
                if rows[-1]["used"] and not 1.1 * SHORTEST_KM < km < LONGEST_KM / 1.1:
                    _log.warning(
                        f"The range of {self._measure} is at the end of the search, {km:.3g} km. "
                        "See that the residuals have unit variance."
                    )
        counts = {"records": self._records, "events": len(self._stations)}
        return pd.DataFrame(rows).assign(
            bootstrap="events" if by_events else "parametric", **counts
        )

    def _ranges(self, sums: Floats, estimator: str, form: str, fit: str) -> Floats:
        sums = sums[..., self._used]
        gamma, km = semivariance(sums, estimator), self._km[self._used]
        return np.concatenate(
            [
                fit_ranges(km, gamma[rows], sums[rows, 0], form, fit)
                for rows in blocks(len(sums), 20)
            ]
        )

    def _resampled(self, by_event: Floats) -> Floats:
        """Pairs within an event depend on each other, so whole events are drawn."""
        chance = np.full(len(by_event), 1 / len(by_event))
        return np.tensordot(
            self._random.multinomial(len(by_event), chance, self._settings.bootstrap), by_event, 1
        )

    def _simulated(self, form: str, range_km: float) -> Floats:
        """Fields of the fitted model at the same stations (Baker & Chen 2020)."""
        sums = np.zeros((self._settings.bootstrap, *self._sums.shape))
        for points in self._stations:
            first, position = distinct_rows(points)
            field = CovarianceField(EARTH_RADIUS_KM * points[first], kernel_of(form, range_km))
            z = field.correlate(self._random.standard_normal((len(sums), len(first)), np.float32))
            sums += pair_sums(points, z[:, position], self._settings.bin_km, len(self._km))
        return sums


def fit_records(
    records: Records, settings: Fitting, seed: int, threads: int
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, Any]]:
    """The semivariograms, all their fits, and the model that is used."""
    analyses = [Analysis(records, measure, settings, seed) for measure in records.z]
    fits = pd.concat(list(in_order(Analysis.fits, analyses, threads, "fits")))
    ranges = dict(zip(records.z, fits["range_km"][fits["used"]], strict=True))
    return (
        pd.concat([each.semivariogram() for each in analyses]),
        fits,
        describe_model(ranges, settings),
    )

"""The records beside the scenario's medians, and what should make one doubt them."""

import logging
from collections.abc import Sequence

import numpy as np
import pandas as pd

from shakeway.base.arrays import Floats
from shakeway.base.errors import grave, listing
from shakeway.shaking.fields.residual_model import ResidualModel
from shakeway.shaking.recorded.conditioning import Evidence, joint_groups
from shakeway.shaking.recorded.stations import Stations

# In sigmas of the scenario: for one record, and for the median of all.
_OUTLIER, _BIAS = 4, 2.5
_log = logging.getLogger(__name__)


def residual_table(evidence: Evidence, measures: Sequence[str], rates: Floats) -> pd.DataFrame:
    """A row for each record. Several models count by their weights."""
    stations = evidence.stations
    station, measure = np.nonzero(np.isfinite(stations.ln_im))
    ln_median, sigma = (
        np.average(each, axis=0, weights=rates)[station, measure]
        for each in (evidence.ln_median, np.hypot(evidence.tau, evidence.phi))
    )
    places, ln_im = stations.places.take(station), stations.ln_im[station, measure]
    return pd.DataFrame(
        {
            "station_id": places.ids,
            "lon": places.lon,
            "lat": places.lat,
            "vs30": places.vs30,
            "measure": np.array(measures)[measure],
            "record": np.exp(ln_im),
            "ln_sigma": stations.sigma[station, measure],
            "scenario_median": np.exp(ln_median),
            "scenario_sigma": sigma,
            "ln_residual": ln_im - ln_median,
        }
    )


def warn_of_misfits(table: pd.DataFrame) -> None:
    for measure, rows in table.groupby("measure", sort=False):
        z = rows["ln_residual"] / np.hypot(rows["scenario_sigma"], rows["ln_sigma"])
        if abs(z.median()) > _BIAS:
            _log.warning(
                grave(
                    f"hazard.stations: the records of {measure} are typically "
                    f"{np.exp(rows['ln_residual'].median()):.3g} times the scenario's medians. "
                    "Check their unit, and the scenario's place and magnitude."
                )
            )
        elif len(odd := rows["station_id"][z.abs() > _OUTLIER]):
            _log.warning(
                f"hazard.stations: {measure} at {listing(odd)} is more than {_OUTLIER} sigmas from "
                "the scenario's median, and the maps follow it. Remove any faulty record."
            )


def warn_of_overshoot(table: pd.DataFrame, shift: Floats) -> None:
    """Exact records that a smooth field cannot join make it swing far beyond them."""
    if (most := float(np.abs(shift).max())) > 2 * table["ln_residual"].abs().max() + 1:
        _log.warning(
            grave(
                f"hazard.stations: the records move a site's ln median by {most:.3g}, as close "
                "stations disagree more than the correlation allows. Set hazard.station_sigma."
            )
        )


def warn_of_unrecorded(stations: Stations, measures: Sequence[str], model: ResidualModel) -> None:
    alone = [m for group in joint_groups(model) if not stations.have_any(group) for m in group]
    if alone:
        _log.warning(
            f"hazard.stations: none has a record of {listing(measures[m] for m in alone)}, so "
            "those maps stay the scenario's. With maps.correlation.model: loth_baker_2013, the "
            "other measures' records would inform them."
        )

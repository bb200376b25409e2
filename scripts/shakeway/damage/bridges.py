"""Bridges: where they stand, how strong they are, and which links they close."""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

import numpy as np

from shakeway.arrays import Floats, Integers, Texts
from shakeway.errors import InputError, listing
from shakeway.files.positions import LAT, LON, read_positions
from shakeway.files.reading import read_table
from shakeway.files.records import Record
from shakeway.files.tables import Column, Table
from shakeway.geo import chord_to_km, unit_vectors
from shakeway.hazard.sites import BRIDGE_ID, Sites
from shakeway.measures import parse_measure
from shakeway.study.network import Damage, DamageState

# State 0 is no damage, and state k is STATES[k - 1].
STATES: tuple[str, ...] = get_args(DamageState)
BETA = Column.named("beta", "dispersion")
SITE_ID = Column.named("site_id")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Bridges(Record):
    ids: Texts
    lon: Floats
    lat: Floats
    site: Integers
    # Over (bridge, state), infinite for a state that the table lacks.
    ln_median: Floats
    beta: Floats

    def __len__(self) -> int:
        return len(self.ids)


def read_bridge_ids(path: Path) -> Texts:
    return read_table(path, [BRIDGE_ID, LON, LAT]).ids(BRIDGE_ID)


def read_bridges(path: Path, sites: Sites, measure: str, settings: Damage) -> Bridges:
    table = read_table(path, [BRIDGE_ID, LON, LAT, BETA])
    ids, (lon, lat) = table.ids(BRIDGE_ID), read_positions(table)
    unit = parse_measure(measure).unit.replace("/", "_")
    medians = np.full((len(ids), len(STATES)), np.inf)
    for index, state in enumerate(STATES):
        column = Column.named(f"median_{state}_{unit}", f"median_{state}")
        if table.has(column) or state == settings.closes_at:
            medians[:, index] = table.numbers(column, 0)
            table.refuse(medians[:, index] == 0, column, "is no median. Make it more than zero.")
    beta = table.numbers(BETA, 0)
    table.refuse(beta == 0, BETA, "is no dispersion. Make it more than zero, such as 0.6.")
    given = medians[:, np.isfinite(medians[0])]
    if (unordered := (np.diff(given) < 0).any(axis=1)).any():
        _log.warning(
            f"{path}: a worse state has the lower median at the bridges {listing(ids[unordered])}. "
            "They skip the milder state."
        )
    site = _sites_of(table, ids, unit_vectors(lon, lat), sites, settings.max_site_distance_km)
    return Bridges(ids, lon, lat, site, np.log(medians), beta)


def _sites_of(table: Table, ids: Texts, points: Floats, sites: Sites, limit_km: float) -> Integers:
    """The site that the table names, or else the nearest; among equals, the one of the same id."""
    site_points = unit_vectors(sites.lon, sites.lat)
    if np.array_equal(ids, sites.ids) and np.array_equal(points, site_points):
        return np.arange(len(ids))
    if table.has(SITE_ID):
        return table.lookup(SITE_ID, sites.ids, "a site of the study")
    from scipy.spatial import KDTree  # Slow to import, and most jobs only load bridges.

    chord, site = KDTree(site_points).query(points)
    _, ours, theirs = np.intersect1d(ids, sites.ids, return_indices=True)
    as_near = np.linalg.norm(points[ours] - site_points[theirs], axis=1) <= chord[ours] + 1e-12
    site[ours[as_near]] = theirs[as_near]
    distance = chord_to_km(chord)
    if distance.max() > limit_km:
        raise InputError(
            f"{table.path}: the bridges {listing(ids[distance > limit_km])} are up to "
            f"{distance.max():.3g} km from the nearest site. Add sites there, or raise "
            "damage.max_site_distance_km."
        )
    _log.info(
        f"Each bridge takes the shaking of its nearest site, up to {distance.max():.2g} km away."
    )
    return site

"""Which way the faults of a layer dip."""

import logging
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from shakeway.base.arrays import Floats
from shakeway.base.errors import listing
from shakeway.files.tables import Table
from shakeway.hazard.sources import columns
from shakeway.hazard.sources.listed import parts_of, source_names

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_WORDS = "north northeast east southeast south southwest west northwest"
_AZIMUTHS = {
    name: index * 360 / len(names.split())
    for names in (_POINTS, _WORDS)
    for index, name in enumerate(names.split())
}
# A direction within 10 degrees of the trace tells neither side.
_LEAST_ACROSS = np.sin(np.radians(10))
_log = logging.getLogger(__name__)


def dipping_to_the_right(table: Table, geometry: NDArray[Any]) -> NDArray[Any]:
    """The traces, turned round where `dip_dir` lies to their left."""
    is_inclined = table.numbers(columns.DIP, 1, 90, default=90.0) < 90
    is_line = shapely.get_dimensions(geometry) == 1
    rows = np.flatnonzero(is_line & is_inclined & table.filled(columns.DIP_DIRECTION))
    if not len(rows):
        return geometry
    stated = table.take(rows)
    strikes = np.array([_strike(shape) for shape in geometry[rows]])
    rightwards = np.sin(np.radians(_azimuths(stated)) - strikes)
    stated.refuse(
        np.abs(rightwards) < _LEAST_ACROSS,
        columns.DIP_DIRECTION,
        "runs along the trace. Give the side to which the fault dips.",
    )
    turned, backwards = geometry.copy(), rows[rightwards < 0]
    turned[backwards] = shapely.reverse(geometry[backwards])
    return turned


def warn_of_missing_dips(table: Table, geometry: NDArray[Any]) -> None:
    is_dip_slip = np.abs(np.abs(table.numbers(columns.RAKE, -180, 180)) - 90) < 60
    is_drawn = (shapely.get_dimensions(geometry) == 1) & ~table.filled(columns.UPPER_EDGE)
    if (upright := is_dip_slip & is_drawn & ~table.filled(columns.DIP)).any():
        _log.warning(
            f"{table.path}: the reverse or normal faults "
            f"{listing(np.unique(source_names(table)[upright]))} have no dip, and are taken as "
            "vertical. Give them a `dip`."
        )


def _azimuths(table: Table) -> Floats:
    """From degrees, or from points of the compass."""
    is_word = np.array([cell[:1].isalpha() for cell in table.cells(columns.DIP_DIRECTION)])
    azimuths = np.empty(len(table))
    azimuths[is_word] = table.take(is_word).choices(columns.DIP_DIRECTION, _AZIMUTHS)
    azimuths[~is_word] = table.take(~is_word).numbers(columns.DIP_DIRECTION, -360, 360)
    return azimuths


def _strike(shape: shapely.Geometry) -> float:
    """In radians, from the first point to the last of all its parts together."""
    ends = np.array([shapely.get_coordinates(part)[[0, -1]] for part in parts_of(shape)])
    east, north = ((ends[:, 1] - ends[:, 0] + 180) % 360 - 180).sum(axis=0)
    return float(np.arctan2(east * np.cos(np.radians(ends[..., 1].mean())), north))

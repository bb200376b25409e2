"""Ruptures listed one by one in a GeoJSON file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from shakeway.errors import InputError
from shakeway.files.layers import read_layer
from shakeway.files.tables import Column, Table
from shakeway.hazard.ruptures import LocatedRuptures, frequent_enough
from shakeway.hazard.surfaces import outline_below, scenario_rupture
from shakeway.study.hazard import Scenario

MAGNITUDE = Column.named("magnitude", "mag", "mw")
RATE = Column.named("annual_rate", "rate")
RAKE = Column.named("rake")
DIP = Column.named("dip")
TOP = Column.named("top_km", "top_depth_km")
BOTTOM = Column.named("bottom_km", "bottom_depth_km")
SOURCE = Column.named("source_name", "source", "name")
SOURCE_ID = Column.named("source_id")
RUPTURE_ID = Column.named("rupture_id")


def study_ruptures(
    sources: Sequence[Path], scenario: Scenario | None, min_rate: float
) -> LocatedRuptures:
    ruptures = scenario_rupture(scenario) if scenario else read_ruptures(sources)
    origin = " + ".join(map(str, sources)) or "hazard.scenario"
    return ruptures.take(frequent_enough(ruptures.rate, min_rate, origin))


def read_ruptures(paths: Sequence[Path]) -> LocatedRuptures:
    prefixes = [f"{number}:" for number in range(1, len(paths) + 1)] if len(paths) > 1 else [""]
    return LocatedRuptures.joined(list(map(_read_one, paths, prefixes)))


def _read_one(path: Path, prefix: str) -> LocatedRuptures:
    table, geometry = read_layer(path)
    ids = np.arange(len(table)).astype(str)
    if table.has(RUPTURE_ID):
        ids = table.text(RUPTURE_ID)
        ids = table.text(SOURCE_ID) + "-" + ids if table.has(SOURCE_ID) else ids
        unique, counts = np.unique(ids, return_counts=True)
        if counts.max() > 1:
            raise InputError(
                f"{path}: {counts.max()} features have the id {str(unique[counts.argmax()])!r}. "
                "Give each its own rupture_id, or add a source_id."
            )
    return LocatedRuptures(
        ids=prefix + ids,
        source=table.text(
            SOURCE if table.has(SOURCE) else SOURCE_ID, default=path.name.split(".")[0]
        ),
        magnitude=table.numbers(MAGNITUDE, 3, 10),
        rate=table.numbers(RATE, 0),
        rake=table.numbers(RAKE, -180, 180),
        outline=_outlines(table, geometry),
    )


def _outlines(table: Table, geometry: NDArray[Any]) -> NDArray[Any]:
    """A polygon is the outline itself. A line with a dip is the upper edge of one."""
    dip = table.numbers(DIP, 1, 90, default=90.0)
    dipping = (shapely.get_dimensions(geometry) == 1) & (dip < 90)
    if not dipping.any():
        return geometry
    depth_range = table.numbers(BOTTOM, 0, default=np.nan) - table.numbers(TOP, default=0.0)
    table.refuse(dipping & ~(depth_range > 0), BOTTOM, "must be a depth below the top. Correct it.")
    outlines = geometry.copy()
    for index in np.flatnonzero(dipping):
        traces = map(shapely.get_coordinates, shapely.get_parts(geometry[index]))
        outlines[index] = shapely.GeometryCollection(
            [outline_below(trace, dip[index], depth_range[index]) for trace in traces]
        )
    return outlines

"""The places where ground motion is simulated."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shakeway.arrays import Floats, Integers, Texts, distinct_rows
from shakeway.files.positions import LAT, LON, read_positions
from shakeway.files.reading import read_table
from shakeway.files.records import Record
from shakeway.files.tables import Column
from shakeway.geo import from_plane
from shakeway.study.hazard import Grid

SITE_ID = Column.named("site_id", "site", "id")
BRIDGE_ID = Column.named("bridge_id", "bridge", "id")
VS30 = Column.named("vs30", "vs30_m_s", "vs30_mps")


@dataclass(frozen=True)
class Sites(Record):
    ids: Texts
    lon: Floats
    lat: Floats
    vs30: Floats
    # Of a regular grid, whose sites come row by row; else zero.
    columns: int = 0
    spacing_km: float = 0.0

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def z1_m(self) -> Floats:
        return np.full(len(self), np.nan)

    def take(self, which: slice | Integers) -> "Sites":
        return Sites(self.ids[which], self.lon[which], self.lat[which], self.vs30[which])

    def distinct_positions(self) -> tuple[Integers, Integers]:
        """The first site at each position, and the position of each site."""
        if self.columns:
            return np.arange(len(self)), np.arange(len(self))
        return distinct_rows(np.column_stack([self.lon, self.lat]) + 0.0)


def sites_of_grid(grid: Grid) -> Sites:
    north, east = np.indices((grid.rows, grid.columns)).reshape(2, -1)
    offsets = np.column_stack([east - (grid.columns - 1) / 2, north - (grid.rows - 1) / 2])
    lon, lat = from_plane(grid.spacing_km * offsets, grid.lon, grid.lat)
    ids = np.arange(len(lon)).astype(f"U{len(str(len(lon)))}")
    return Sites(ids, lon, lat, np.full(len(lon), grid.vs30, float), grid.columns, grid.spacing_km)


def read_sites(path: Path, are_bridges: bool, needs_vs30: bool) -> Sites:
    """Read a table of sites, or take the bridges of a bridge table as the sites."""
    id_column = BRIDGE_ID if are_bridges else SITE_ID
    table = read_table(path, [id_column, LON, LAT, VS30])
    # The bounds lie beyond any ground, and catch km/s and the hardest rock in ft/s.
    vs30 = table.numbers(VS30, 10, 5000, default=None if needs_vs30 else np.nan)
    return Sites(table.ids(id_column), *read_positions(table), vs30)

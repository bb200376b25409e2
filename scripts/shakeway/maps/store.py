"""The files in maps/, written by blocks of maps and read by blocks of maps or of sites."""

import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import h5py
import numpy as np

from shakeway.arrays import Floats, Integers, Texts, blocks, offsets
from shakeway.errors import InputError
from shakeway.files import netcdf
from shakeway.maps.plan import MapPlan
from shakeway.streams import MAPS_PER_BLOCK

# Tiles, so that a block of sites is as cheap to read as a block of maps.
_VALUES_PER_TILE = 8192
_VALUES_PER_READ = 4_000_000


def write_maps(
    path: Path,
    plan: MapPlan,
    maps: slice,
    site_ids: Texts,
    measures: Texts,
    ln_im: Iterable[Floats],
    batch: int = MAPS_PER_BLOCK,
    notes: Mapping[str, object] | None = None,
) -> None:
    """`ln_im` comes `batch` maps at a time. `notes` become the file's attributes."""
    remove_other_partitions(path)
    numbers = np.arange(maps.start, maps.stop)
    needed, free = (
        4 * len(numbers) * len(site_ids) * len(measures),
        shutil.disk_usage(path.parent).free,
    )
    if needed > free:
        raise InputError(
            f"{path}: {len(numbers):,} maps of {len(site_ids):,} sites need {needed / 1e9:,.1f} "
            f"GB, and the disk has {free / 1e9:,.1f}. Ask for fewer with maps.total, or free "
            "some space."
        )
    with netcdf.create(path, map=numbers, site=site_ids, measure=measures) as file:
        file.attrs.update(notes or {})
        netcdf.put(file, "rate", ("map",), plan.rate[maps])
        netcdf.put(file, "rupture", ("map",), plan.rupture[maps])
        tile = (max(1, min(batch, len(numbers))), min(_VALUES_PER_TILE // batch, len(site_ids)), 1)
        variable = file.create_variable(
            "ln_im", ("map", "site", "measure"), np.float32, chunks=tile
        )
        netcdf.fill(variable, ln_im)


def remove_other_partitions(part: Path) -> None:
    """Files left from another `maps.parts` would hold the same maps a second time."""
    count = part.name.partition("-of-")[2]
    for other in part.parent.glob("*-of-*.nc"):
        if other.name.partition("-of-")[2] != count:
            other.unlink(missing_ok=True)


class MapStore:
    """The parts of one set of maps, as if they were one array over (map, site, measure)."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._files = [h5py.File(path) for path in paths]
        self._parts = [file["ln_im"] for file in self._files]
        self._first_map = offsets(np.array([len(part) for part in self._parts]))
        self.sites: int = self._parts[0].shape[1]
        self.measures: list[str] = self._files[0]["measure"].asstr()[...].tolist()

    def __len__(self) -> int:
        return int(self._first_map[-1])

    def by_maps(self, measure: int, sites: Integers) -> Iterator[Floats]:
        """Some sites over (map, site), in the blocks of maps of the random streams."""
        for part in self._parts:
            for block in blocks(len(part), MAPS_PER_BLOCK):
                starts = range(block.start, block.stop, part.chunks[0])
                yield np.vstack(
                    [part[start : start + part.chunks[0], :, measure][:, sites] for start in starts]
                )

    def site_blocks(self) -> list[slice]:
        width = self._parts[0].chunks[1]
        tiles = max(1, _VALUES_PER_READ // (len(self) * width))
        return list(blocks(self.sites, tiles * width))

    def at_sites(self, sites: slice, measure: int) -> Floats:
        """Over (map, site)."""
        return np.vstack([part[:, sites, measure] for part in self._parts])

    def take(self, maps: Integers) -> Floats:
        """Over (map, site, measure), for a few maps."""
        result = np.empty((len(maps), *self._parts[0].shape[1:]), np.float32)
        part_of = np.searchsorted(self._first_map, maps, side="right") - 1
        for part in np.unique(part_of):
            rows, order = np.unique(
                maps[part_of == part] - self._first_map[part], return_inverse=True
            )
            result[part_of == part] = self._parts[part][rows][order]
        return result

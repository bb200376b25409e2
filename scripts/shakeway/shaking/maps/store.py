"""The files in maps/, written by blocks of maps and read by blocks of maps or of sites."""

import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import h5py
import numpy as np

from shakeway.base.arrays import Floats, Integers, Texts, blocks, offsets
from shakeway.base.errors import InputError
from shakeway.base.streams import MAPS_PER_BLOCK
from shakeway.files import netcdf
from shakeway.shaking.maps.plan import MapPlan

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

    numbers = np.arange(maps.start, maps.stop)
    needed, free = (
        4 * len(numbers) * len(site_ids) * len(measures),
        shutil.disk_usage(path.parent).free,
    )
    if needed > free:
        raise InputError(
            f"maps: the disk is full, or nearly. {len(numbers):,} maps of {len(site_ids):,} sites "
            f"need {needed / 1e6:,.1f} MB, and it has {free / 1e6:,.1f}. Free some space, or ask "
            "for fewer with maps.total."
        )
    with netcdf.create(path, map=numbers, site=site_ids, measure=measures) as file:
        file.attrs.update(notes or {})
        netcdf.put(file, "rate", ("map",), plan.rate[maps])
        netcdf.put(file, "rupture", ("map",), plan.rupture[maps])
        tile = (max(1, min(batch, len(numbers))), min(_VALUES_PER_TILE // batch, len(site_ids)), 1)
        file.create_variable("ln_im", ("map", "site", "measure"), np.float32, chunks=tile)
    with h5py.File(path, "r+") as file:
        variable, start = file["ln_im"], 0
        for block in ln_im:
            for measure in range(len(measures)):
                variable[start : start + len(block), :, measure] = block[..., measure]
            start += len(block)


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

    @property
    def batch(self) -> int:
        """How many maps to hold at once at all sites. It divides the block of the streams."""
        return min(MAPS_PER_BLOCK, 2 ** max((_VALUES_PER_READ // self.sites).bit_length() - 1, 1))

    def of_maps(self, maps: slice, measure: str, sites: Integers | slice = slice(None)) -> Floats:
        """Over (map, site), for consecutive maps of one part."""
        part = int(np.searchsorted(self._first_map, maps.start, side="right")) - 1
        first, values = maps.start - self._first_map[part], self._parts[part]
        pieces = blocks(maps.stop - maps.start, self.batch)
        column = self.measures.index(measure)
        return np.vstack(
            [values[first + each.start : first + each.stop, :, column][:, sites] for each in pieces]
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

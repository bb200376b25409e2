"""Open Matrix files: HDF5, with matrices under /data and zone ids under /lookup."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from shakeway.base.arrays import Floats, Texts
from shakeway.base.errors import InputError, listing
from shakeway.files.cells import cell_text

MOST_ZONES = 10_000


def read_omx(path: Path, matrix: str | None, lookup: str | None) -> tuple[Texts, Floats]:
    """The zones, numbered from 1 without a lookup, and the trips over (origin, destination)."""
    try:
        with h5py.File(path) as file:
            trips, ids = (
                _array(path, file, "data", "matrix", matrix),
                _array(path, file, "lookup", "lookup", lookup),
            )
    except (OSError, RuntimeError, KeyError, TypeError, UnicodeError) as error:
        raise InputError(
            f"{path}: the file is damaged, or not packed with zlib. Export it again."
        ) from error
    if (
        trips is None
        or trips.ndim != 2
        or len(trips) != trips.shape[1]
        or trips.dtype.kind not in "iuf"
    ):
        raise InputError(
            f"{path}: there is no square matrix of numbers under /data. Export it as OMX."
        )
    ids = np.arange(1, len(trips) + 1) if ids is None else ids
    zones = np.array(
        [
            cell_text(z.decode(errors="replace") if isinstance(z, bytes) else z)
            for z in ids.ravel().tolist()
        ]
    )
    if len(np.unique(zones)) != len(trips) or len(zones) != len(trips):
        raise InputError(
            f"{path}: the lookup must name each of the {len(trips):,} zones once. Correct it."
        )
    if (bad := ~((trips >= 0) & np.isfinite(trips))).any():
        start, end = np.argwhere(bad)[0]
        raise InputError(
            f"{path}, from zone {zones[start]} to {zones[end]}: {trips[start, end]} is no number "
            "of trips. Correct it."
        )
    return zones, trips.astype(float)


def _array(
    path: Path, file: h5py.File, folder: str, setting: str, wanted: str | None
) -> NDArray[Any] | None:
    group = _own(file, folder)
    names = list(group) if isinstance(group, h5py.Group) else []
    if (wanted and wanted not in names) or (not wanted and len(names) > 1):
        raise InputError(
            f"{path}: /{folder} has {listing(names, 20) or 'nothing'}. Set network.{setting} to "
            "one."
        )
    if not names:
        return None
    values = _own(group, wanted or names[0])
    if not isinstance(values, h5py.Dataset) or values.is_virtual or values.external:
        raise InputError(
            f"{path}: /{folder} points to other files, which are not read. Export it again."
        )
    if values.nbytes > 8 * MOST_ZONES**2:
        raise InputError(
            f"{path}: the matrix has more zones than the limit, {MOST_ZONES:,}. Merge some."
        )
    return np.asarray(values[...])


def _own(group: h5py.Group, name: str) -> Any:
    """A link could lead to any file."""
    return group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None

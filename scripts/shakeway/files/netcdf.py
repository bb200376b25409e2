"""netCDF files that xarray opens, written a block at a time."""

import zlib
from pathlib import Path
from typing import Any

import h5netcdf
import h5py
import numpy as np
from numpy.typing import NDArray

from shakeway.base.formats import FORMAT_VERSION


def create(path: Path, **coordinates: NDArray[Any]) -> h5netcdf.File:
    """A new file with one dimension for each coordinate."""
    file = h5netcdf.File(path, "w")
    file.attrs["format_version"] = FORMAT_VERSION
    file.dimensions = {name: len(values) for name, values in coordinates.items()}
    for name, values in coordinates.items():
        put(file, name, (name,), values)
    return file


def put(file: h5netcdf.File, name: str, dimensions: tuple[str, ...], values: NDArray[Any]) -> None:
    if values.dtype.kind in "UO":
        variable = file.create_variable(
            name, dimensions, dtype=np.dtype("O", metadata={"vlen": str})
        )
        values = values.astype(object)
    else:
        variable = file.create_variable(name, dimensions, dtype=values.dtype)
    if values.size:
        variable[...] = values


def packed_tile(values: NDArray[Any], rows: int) -> bytes:
    """A tile of `rows` rows, as a gzip'd variable stores it. Threads can do this; HDF5 cannot."""
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    padding = bytes((rows - len(values)) * values[0].nbytes)
    return packer.compress(values.data) + packer.compress(padding) + packer.flush()


def write_tile(variable: h5py.Dataset, first_row: int, tile: bytes) -> None:
    variable.id.write_direct_chunk((first_row, 0), tile)

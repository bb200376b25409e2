"""netCDF files that xarray opens, written a block at a time."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import h5netcdf
import numpy as np
from numpy.typing import NDArray

from shakeway import FORMAT_VERSION
from shakeway.arrays import Texts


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


def texts(file: h5netcdf.File, name: str) -> Texts:
    return np.array([cell.decode() for cell in file[name][...]], dtype=np.str_)


def fill(variable: h5netcdf.Variable, blocks: Iterable[NDArray[Any]]) -> None:
    """Write blocks one after another along the first dimension."""
    start = 0
    for block in blocks:
        variable[start : start + len(block)] = block
        start += len(block)

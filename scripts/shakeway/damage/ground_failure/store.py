"""The files in ground_failure/, and the displacements that the damage stage takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from scipy.sparse import csr_array, vstack

from shakeway.base.arrays import Floats, Integers
from shakeway.base.records import Record
from shakeway.study.ground import GroundFailure

_VARIABLES = {
    "liquefaction": ("liquefied", "lateral_spread_m", "settlement_m"),
    "landslides": ("landslide_m",),
    "strain": ("strain",),
    "fault_displacement": ("fault_displacement_m",),
}


def variables_of(settings: GroundFailure) -> list[str]:
    return [name for hazard in settings.hazards for name in _VARIABLES[hazard]]


@dataclass(frozen=True)
class Sparse(Record):
    data: Floats
    indices: Integers
    indptr: Integers
    columns: int

    @classmethod
    def of(cls, blocks: Sequence[csr_array], columns: int) -> "Sparse":
        matrix = vstack([csr_array((0, columns), dtype=np.float32), *blocks], format="csr")
        return cls(matrix.data, matrix.indices, matrix.indptr, columns)

    def matrix(self) -> csr_array:
        return csr_array(
            (self.data, self.indices, self.indptr), shape=(len(self.indptr) - 1, self.columns)
        )


@dataclass(frozen=True)
class Displacements(Record):
    """Metres over (map, site) and (map, road), for one part of the maps."""

    at_sites: Sparse
    at_roads: Sparse


def read_failures(paths: Sequence[Path], number: int) -> dict[str, Floats]:
    """Every variable of one map, over sites."""
    for path in paths:
        with h5py.File(path) as file:
            for row in np.flatnonzero(file["map"][...] == number):
                return {
                    name: file[name][row]
                    for names in _VARIABLES.values()
                    for name in names
                    if name in file
                }
    raise LookupError(f"No part holds the map {number}.")

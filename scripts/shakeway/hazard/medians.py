"""The medians and standard deviations of every rupture at every site, and medians.nc."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import h5netcdf
import numpy as np

from shakeway.arrays import Floats, Texts
from shakeway.files import netcdf
from shakeway.hazard.ruptures import Ruptures

_MOTION = ("ln_median", "tau", "phi")


@dataclass(frozen=True)
class Medians:
    ruptures: Ruptures
    site_ids: Texts
    measures: Texts
    # Over (rupture, site, measure), in single precision. NaN beyond the reach of a rupture.
    ln_median: Floats
    tau: Floats
    phi: Floats
    # Over ruptures: the surface projection as WKT, or empty.
    outline: Texts

    def save(self, path: Path) -> None:
        ruptures, numbers = self.ruptures, np.arange(len(self.ruptures))
        with netcdf.create(
            path, rupture=numbers, site=self.site_ids, measure=self.measures
        ) as file:
            for name in _MOTION:
                netcdf.put(file, name, ("rupture", "site", "measure"), getattr(self, name))
            netcdf.put(file, "rupture_id", ("rupture",), ruptures.ids)
            netcdf.put(file, "outline", ("rupture",), self.outline)
            for name in ("source", "magnitude", "rate"):
                netcdf.put(file, name, ("rupture",), getattr(ruptures, name))

    @classmethod
    def load(cls, path: Path) -> Self:
        with h5netcdf.File(path) as file:
            return cls(
                _ruptures(file),
                netcdf.texts(file, "site"),
                netcdf.texts(file, "measure"),
                **{name: file[name][...] for name in _MOTION},
                outline=netcdf.texts(file, "outline"),
            )


def read_outlines(path: Path) -> Texts:
    with h5netcdf.File(path) as file:
        return netcdf.texts(file, "outline")


def _ruptures(file: h5netcdf.File) -> Ruptures:
    ids, source = netcdf.texts(file, "rupture_id"), netcdf.texts(file, "source")
    return Ruptures(ids, source, file["magnitude"][...], file["rate"][...])

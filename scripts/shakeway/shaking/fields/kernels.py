"""Correlation as a function of distance, and the space that the distance is measured in."""

from typing import Literal, NamedTuple

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.geo import EARTH_RADIUS_KM, plane_about_middle, unit_vectors
from shakeway.study.maps import Anisotropy


class Kernel(NamedTuple):
    """With u = distance / range, `stable` is exp(-3 u^power): exponential at 1, Gaussian at 2."""

    form: Literal["stable", "spherical", "none", "full"]
    range_km: float = 1.0
    power: float = 1.0

    def __call__(self, km: Floats) -> Floats:
        u = np.asarray(km) / self.range_km
        if self.form == "stable":
            return np.exp(-3 * (u if self.power == 1 else u**self.power))
        if self.form == "spherical":
            return np.where(u < 1, 1 - 1.5 * u + 0.5 * u**3, 0.0)
        return np.where(u == 0, 1.0, float(self.form == "full"))

    @property
    def is_spatial(self) -> bool:
        return self.form in ("stable", "spherical")

    @property
    def is_smooth(self) -> bool:
        return self.power == 2


WHITE = Kernel("none")


def kernel_of(form: str, range_km: float) -> Kernel:
    """By the name that users know it by: exponential, gaussian or spherical."""
    if form == "spherical":
        return Kernel("spherical", range_km)
    return Kernel("stable", range_km, {"exponential": 1.0, "gaussian": 2.0}[form])


def stretch(anisotropy: Anisotropy | None) -> Floats:
    """The matrix from an offset (east, north) to one whose length the kernel takes."""
    if anisotropy is None:
        return np.eye(2)
    sin, cos = np.sin(np.radians(anisotropy.azimuth)), np.cos(np.radians(anisotropy.azimuth))
    return np.array([[sin, cos], [anisotropy.ratio * cos, -anisotropy.ratio * sin]])


def isotropic_points(lon: Floats, lat: Floats, anisotropy: Anisotropy | None) -> Floats:
    """Points in km, over (point, axis), whose straight distances the kernel takes.

    Every kernel is valid for chords, but not all are for great circles. At 100 km the two differ
    by a metre.
    """
    if anisotropy is None:
        return EARTH_RADIUS_KM * unit_vectors(lon, lat)
    return plane_about_middle(lon, lat) @ stretch(anisotropy).T

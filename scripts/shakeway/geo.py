"""Positions on a spherical Earth."""

import numpy as np

from shakeway.arrays import Floats

EARTH_RADIUS_KM = 6371.0


def unit_vectors(lon: Floats, lat: Floats) -> Floats:
    """Points on the unit sphere, over (point, xyz)."""
    east, north = np.radians(lon), np.radians(lat)
    return np.stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1
    )


def chord_to_km(chord: Floats) -> Floats:
    """The great-circle distance between unit vectors that are `chord` apart."""
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))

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


def plane_about_middle(lon: Floats, lat: Floats) -> Floats:
    """Kilometres east and north of the points' middle, in the azimuthal equidistant projection."""
    points = unit_vectors(lon, lat)
    x, y, z = points.mean(axis=0)
    local = points @ _east_north_up(np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))).T
    angle = np.arctan2(np.hypot(local[:, 0], local[:, 1]), local[:, 2])
    return EARTH_RADIUS_KM * local[:, :2] / np.sinc(angle / np.pi)[:, None]


def from_plane(east_north: Floats, lon: float, lat: float) -> tuple[Floats, Floats]:
    """The longitudes and latitudes of points in that projection about (lon, lat)."""
    angle = np.hypot(*east_north.T) / EARTH_RADIUS_KM
    across = east_north * (np.sinc(angle / np.pi) / EARTH_RADIUS_KM)[:, None]
    x, y, z = (np.column_stack([across, np.cos(angle)]) @ _east_north_up(*np.radians([lon, lat]))).T
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def _east_north_up(lon_radians: float, lat_radians: float) -> Floats:
    up = unit_vectors(*np.degrees([lon_radians, lat_radians]))
    east = np.array([-np.sin(lon_radians), np.cos(lon_radians), 0])
    return np.array([east, np.cross(up, east), up])

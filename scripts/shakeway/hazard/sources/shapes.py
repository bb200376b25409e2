"""Shapes in degrees, which may lie across the 180th meridian."""

import shapely

from shakeway.base.arrays import Floats


def are_on_globe(lon_lat: Floats) -> bool:
    """Longitudes may run on beyond 180 degrees, either way."""
    return bool((abs(lon_lat[..., :2]) <= [360, 90]).all())


def unwrapped(shape: shapely.Geometry) -> shapely.Geometry:
    """Without jumps of 360 degrees, so that it can be merged and tested as a flat shape."""
    start = shapely.get_coordinates(shape)[:1, 0]

    def beside_start(points: Floats) -> Floats:
        points[:, 0] -= 360 * ((points[:, 0] - start) / 360).round()
        return points

    return shapely.transform(shape, beside_start)

"""Positions in degrees, as sources give them."""

from shakeway.base.arrays import Floats


def are_on_globe(lon_lat: Floats) -> bool:
    """Longitudes may run on beyond 180 degrees, either way."""
    return bool((abs(lon_lat[..., :2]) <= [360, 90]).all())

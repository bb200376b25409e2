"""The Joyner-Boore distance, exact on a sphere."""

from typing import Any

import numpy as np
import shapely
from numba import njit
from numpy.typing import NDArray

from shakeway.arrays import Flags, Floats, Integers, offsets
from shakeway.geo import chord_to_km, unit_vectors

_FIRST_COLLECTION_TYPE = shapely.GeometryType.MULTIPOINT


def joyner_boore_km(outlines: NDArray[Any], lon: Floats, lat: Floats) -> Floats:
    """From each outline to each site, over (outline, site). Zero inside a polygon."""
    parts, owner = outlines, np.arange(len(outlines))
    while (shapely.get_type_id(parts) >= _FIRST_COLLECTION_TYPE).any():
        parts, whole = shapely.get_parts(parts, return_index=True)
        owner = owner[whole]
    is_ring = shapely.get_dimensions(parts) == 2
    lines = np.where(is_ring, shapely.get_exterior_ring(parts), parts)
    points = unit_vectors(*shapely.get_coordinates(lines).T)
    first_point = offsets(shapely.get_num_coordinates(lines))
    sites = np.ascontiguousarray(unit_vectors(lon, lat).T)
    squared_chord = np.full((len(outlines), len(lon)), 4.0)
    _lower_to_nearest(points, first_point, is_ring, owner, sites, squared_chord)
    return chord_to_km(np.sqrt(np.maximum(squared_chord, 0)))


@njit(cache=True, nogil=True)
def _lower_to_nearest(
    points: Floats,
    first_point: Integers,
    is_ring: Flags,
    owner: Integers,
    sites: Floats,
    squared_chord: Floats,
) -> None:
    x, y, z = sites[0], sites[1], sites[2]
    winding = np.zeros(len(x))
    for line in range(len(owner)):
        nearest = squared_chord[owner[line]]
        winding[:] = 0
        for point in range(first_point[line], first_point[line + 1]):
            ax, ay, az = points[point, 0], points[point, 1], points[point, 2]
            for i in range(len(x)):
                nearest[i] = min(nearest[i], (x[i] - ax) ** 2 + (y[i] - ay) ** 2 + (z[i] - az) ** 2)
            if point + 1 == first_point[line + 1]:
                break
            bx, by, bz = points[point + 1, 0], points[point + 1, 1], points[point + 1, 2]
            # The pole n of the great circle from a to b, and the tangents at a and b.
            nx, ny, nz = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
            norm = np.sqrt(nx * nx + ny * ny + nz * nz)
            if norm < 1e-12:
                continue
            nx, ny, nz = nx / norm, ny / norm, nz / norm
            sx, sy, sz = ny * az - nz * ay, nz * ax - nx * az, nx * ay - ny * ax
            tx, ty, tz = ny * bz - nz * by, nz * bx - nx * bz, nx * by - ny * bx
            for i in range(len(x)):
                left = x[i] * nx + y[i] * ny + z[i] * nz
                past_a = x[i] * sx + y[i] * sy + z[i] * sz >= 0
                before_b = x[i] * tx + y[i] * ty + z[i] * tz <= 0
                across = 2 * left * left / (1 + np.sqrt(max(1 - left * left, 0.0)))
                nearest[i] = min(nearest[i], across if past_a & before_b else 4.0)
                # Count the edges that cross the site's meridian to its north, by direction.
                a_is_east, b_is_east = ay * x[i] > ax * y[i], by * x[i] > bx * y[i]
                winding[i] += (a_is_east & ~b_is_east & (left > 0)) * 1.0
                winding[i] -= (b_is_east & ~a_is_east & (left < 0)) * 1.0
        if is_ring[line]:
            ax, ay, az = points[first_point[line]]
            for i in range(len(x)):
                if winding[i] != 0 and x[i] * ax + y[i] * ay + z[i] * az > 0:
                    nearest[i] = 0

"""A rupture's dip, depth, width and hypocentre, from its patches where its source states none."""

from typing import NamedTuple

import numpy as np

from shakeway.base.arrays import Flags, Floats, Integers
from shakeway.base.compiled import kernel
from shakeway.base.geo import EARTH_RADIUS_KM
from shakeway.hazard.sources.forecast import Forecast
from shakeway.hazard.sources.patches import Patches
from shakeway.hazard.sources.vectors import Vector, cross, dot, norm, plus, row, unit

# The weight of a patch without an area, a line or a point, in km2.
_LEAST_AREA = 1e-12
# A patch that leans by less than this, in radians, is vertical.
_PLUMB = 1e-6


class Shapes(NamedTuple):
    """Of patches, in km and degrees. An outline has NaN."""

    area: Floats
    dip: Floats
    top: Floats
    width: Floats
    # Of the upper edge, on the map.
    length: Floats
    # 1 if it dips to the right of its upper edge, -1 to the left, 0 if it is vertical.
    side: Floats
    # Over (patch, xyz): the mean strike, in the direction of the upper edge.
    heading: Floats
    # A corner halfway along and halfway down.
    middle: Floats


class Dimensions(NamedTuple):
    """Of ruptures. They are NaN for an outline, unless its source states them."""

    dip: Floats
    ztor: Floats
    width: Floats
    hypocentre: Floats

    def or_stated(self, forecast: Forecast) -> "Dimensions":
        stated = (getattr(forecast, name) for name in self._fields)
        return Dimensions(*(np.where(np.isnan(a), b, a) for a, b in zip(stated, self, strict=True)))


def shapes_of(patches: Patches) -> Shapes:
    table = np.full((len(patches), 13), np.nan)
    _measure_patches(patches.corners, patches.first, table)
    return Shapes._make([*table[:, :6].T, table[:, 6:9], table[:, 9:]])


def dimensions_of(forecast: Forecast) -> Dimensions:
    """Means over a rupture's sections are weighted by area, as in OpenQuake."""
    table = np.full((len(forecast), 7), np.nan, np.float32)
    shapes, is_lower = shapes_of(forecast.patches), forecast.patches.is_lower
    _combine(shapes, is_lower, forecast.first_patch, forecast.patch, table)
    return Dimensions._make([*table[:, :3].T, table[:, 3:]])


@kernel(error_model="numpy")
def _measure_patches(corners: Floats, first: Integers, table: Floats) -> None:
    for patch in range(len(table)):
        start, end = first[patch], first[patch + 1] - 1
        if np.isnan(corners[start, 3]):
            continue
        area = level = upright = lean = length = columns = 0.0
        heading, top = (0.0, 0.0, 0.0), corners[start, 3]
        for step in range((end - start) // 2):
            a, b = _in_space(corners, start + step), _in_space(corners, start + step + 1)
            c, d = _in_space(corners, end - step), _in_space(corners, end - step - 1)
            ahead = plus(row(corners, start + step + 1), -1.0, row(corners, start + step))
            up, km = unit(plus(a, 1.0, b)), EARTH_RADIUS_KM * norm(ahead)
            for apex, down, along in ((a, c, b), (d, b, c)):
                normal = cross(plus(down, -1.0, apex), plus(along, -1.0, apex))
                area += norm(normal) / 2
                lean += dot(normal, up) / 2
                level += abs(dot(normal, up)) / 2
                upright += norm(cross(normal, up)) / 2
                heading = plus(heading, norm(normal) + _LEAST_AREA * km, unit(ahead))
            columns += km * (norm(plus(c, -1.0, a)) + norm(plus(d, -1.0, b))) / 2
            length, top = length + km, min(top, corners[start + step + 1, 3])
        is_vertical = level <= _PLUMB * area
        table[patch, 0] = area + _LEAST_AREA
        table[patch, 1] = 90.0 if is_vertical else np.degrees(np.arctan2(upright, level))
        table[patch, 2] = top
        table[patch, 3] = columns / length if length else corners[end, 3] - top
        table[patch, 4] = length
        table[patch, 5] = 0.0 if is_vertical else np.sign(lean)
        table[patch, 6], table[patch, 7], table[patch, 8] = unit(heading)
        _put_middle(corners, start, end, length / 2, table[patch, 9:])


@kernel()
def _in_space(corners: Floats, index: int) -> Vector:
    return plus((0.0, 0.0, 0.0), EARTH_RADIUS_KM - corners[index, 3], row(corners, index))


@kernel(error_model="numpy")
def _put_middle(corners: Floats, start: int, end: int, km_left: float, middle: Floats) -> None:
    share, steps = 0.0, (end - start) // 2
    while steps and share == 0:
        km = EARTH_RADIUS_KM * norm(plus(row(corners, start + 1), -1.0, row(corners, start)))
        if km > km_left > 0:
            share = km_left / km
        elif km_left <= 0:
            break
        else:
            start, end, steps, km_left = start + 1, end - 1, steps - 1, km_left - km
    for axis in range(4):
        here, ahead = corners[start, axis] + corners[end, axis], 0.0
        if share:
            ahead = corners[start + 1, axis] + corners[end - 1, axis]
        middle[axis] = (here + share * (ahead - here)) / 2
    middle[0], middle[1], middle[2] = unit((middle[0], middle[1], middle[2]))


@kernel(error_model="numpy")
def _combine(
    shapes: Shapes, is_lower: Flags, first: Integers, patch: Integers, table: Floats
) -> None:
    for rupture in range(len(table)):
        members = patch[first[rupture] : first[rupture + 1]]
        area = upper_area = dip = top = width = 0.0
        centre = (0.0, 0.0, 0.0)
        for each in members:
            weight = shapes.area[each]
            area, dip = area + weight, dip + weight * shapes.dip[each]
            centre = plus(centre, weight, _in_space(shapes.middle, each))
            if not is_lower[each]:
                upper_area += weight
                top, width = top + weight * shapes.top[each], width + weight * shapes.width[each]
        if np.isnan(area):
            continue
        table[rupture, 0], table[rupture, 1] = dip / area, top / upper_area
        # Lower strips widen it in proportion to their area.
        table[rupture, 2] = width / upper_area * area / upper_area
        nearest, least = members[0], np.inf
        for each in members:
            apart = plus(_in_space(shapes.middle, each), -1 / area, centre)
            if dot(apart, apart) < least:
                nearest, least = each, dot(apart, apart)
        for axis in range(4):
            table[rupture, 3 + axis] = shapes.middle[nearest, axis]

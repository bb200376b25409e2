"""Where ruptures meet the ground, and which sites and roads they pass."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from shakeway.base.arrays import Flags, Floats, Integers, offsets, owners, positions_within, ranges
from shakeway.base.geo import to_plane
from shakeway.hazard.sources.forecast import Forecast
from shakeway.hazard.sources.patches import BURIED, Patches, on_globe


class Meetings(NamedTuple):
    """Those of rupture r are first[r]:first[r + 1], one for each element within its reach."""

    first: Integers
    element: Integers
    km: Floats
    # From the rupture's nearer end, over its length.
    x: Floats
    hanging: Flags


def find_meetings(
    forecast: Forecast, elements: NDArray[Any], centre: tuple[float, float], reach_km: Floats
) -> Meetings:
    """`elements` are points and lines on the plane about `centre`. Each rupture has its reach."""
    rupture, patch = owners(forecast.first_patch), forecast.patch
    reach = np.zeros(len(forecast.patches))
    np.maximum.at(reach, patch, reach_km[rupture])
    ends, lines, down_dip = _traces(forecast.patches, centre)
    lines[forecast.patches.surfacing == BURIED] = None
    of_patch, element = shapely.STRtree(elements).query(lines, "dwithin", distance=reach)
    gap = shapely.get_coordinates(shapely.shortest_line(lines[of_patch], elements[element]))
    on_trace, away = gap[::2], gap[1::2] - gap[::2]
    km, hanging = np.hypot(*away.T), (away * down_dip[of_patch]).sum(axis=1) > 0
    # Each patch is measured once. A rupture takes, for each element, the nearest of its patches.
    counts = np.bincount(of_patch, minlength=len(reach))
    pair, owner = ranges(offsets(counts)[patch], counts[patch]), np.repeat(rupture, counts[patch])
    order = np.lexsort((km[pair], element[pair], owner))
    pair, owner = pair[order], owner[order]
    kept = (np.diff(owner, prepend=-1) != 0) | (np.diff(element[pair], prepend=-1) != 0)
    kept &= km[pair] <= reach_km[owner]
    pair, owner = pair[kept], owner[kept]
    axis, start, length = _axes(ends[patch], forecast.first_patch)
    share = np.clip(
        ((on_trace[pair] * axis[owner]).sum(axis=1) - start[owner]) / length[owner], 0, 1
    )
    first = offsets(np.bincount(owner, minlength=len(forecast)))
    return Meetings(first, element[pair], km[pair], np.minimum(share, 1 - share), hanging[pair])


def _traces(patches: Patches, centre: tuple[float, float]) -> tuple[Floats, NDArray[Any], Floats]:
    """Each patch carried up its dip to the ground: the two ends, the line, and the way down."""
    counts = np.maximum(np.diff(patches.first) // 2, 2)
    step = np.minimum(positions_within(counts), np.repeat(np.diff(patches.first) - 1, counts))
    upper = patches.corners[np.repeat(patches.first[:-1], counts) + step]
    lower = patches.corners[np.repeat(patches.first[1:] - 1, counts) - step]
    height = lower[:, 3] - upper[:, 3]
    beyond = np.divide(upper[:, 3], height, out=np.zeros(len(height)), where=height > 0)
    beyond[np.repeat(patches.surfacing == BURIED, counts)] = 0
    ground = to_plane(on_globe(upper - beyond[:, None] * (lower - upper))[:, :3], *centre)
    first = offsets(counts)
    lines = shapely.linestrings(ground, indices=owners(first))
    down_dip = (to_plane(lower[:, :3], *centre) - ground)[first[:-1]].round(9)
    return np.stack([ground[first[:-1]], ground[first[1:] - 1]], axis=1), lines, down_dip


def _axes(ends: Floats, first: Integers) -> tuple[Floats, Floats, Floats]:
    """Each rupture's direction, and its start and length in it, whatever its patches' order."""
    points = ends[..., 0] + 1j * ends[..., 1]
    owner, starts = owners(first), first[:-1]
    mean = np.add.reduceat(points.mean(axis=1), starts) / np.diff(first)
    angle = np.angle(np.add.reduceat(((points - mean[owner, None]) ** 2).sum(axis=1), starts)) / 2
    along = (points * np.exp(-1j * angle)[owner, None]).real
    start, end = (
        np.minimum.reduceat(along.min(axis=1), starts),
        np.maximum.reduceat(along.max(axis=1), starts),
    )
    return np.column_stack([np.cos(angle), np.sin(angle)]), start, np.maximum(end - start, 1e-9)

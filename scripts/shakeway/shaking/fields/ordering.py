"""A coarse-to-fine order of scattered points, and each one's nearest earlier points.

Conditioning on neighbours is far more exact when the first points are spread widely and later ones
fill the gaps (Guinness 2018). One point from each cell of ever finer grids gives such an order.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from shakeway.base.arrays import Floats, Integers, blocks
from shakeway.base.streams import stream

_BITS = 24
# A stage adds this share of the points so far, so most of any point's neighbours are earlier.
_GROWTH = 0.25
_POINTS_PER_QUERY = 100_000


class Ordering(NamedTuple):
    order: Integers
    # Over (place in the order, neighbour): earlier places, nearest first, then -1.
    neighbours: Integers


def order_points(points: Floats, neighbours: int, threads: int = 1) -> Ordering:
    code = _z_order(points)
    order = _coarse_to_fine(code)
    ends = [0, min(neighbours + 1, len(points))]
    while ends[-1] < len(points):
        ends.append(min(ends[-1] + max(int(_GROWTH * ends[-1]), 1), len(points)))
    nearest = np.full((len(points), neighbours), -1, np.int32)
    for start, stop in pairwise(ends):
        # Within a stage, near points lie together in memory.
        order[start:stop] = order[start:stop][np.argsort(code[order[start:stop]], kind="stable")]
        tree = KDTree(points[order[:stop]], balanced_tree=False)
        wanted = np.arange(min(int((1 + _GROWTH) * neighbours) + 2, stop)) + 1
        for rows in blocks(stop - start, _POINTS_PER_QUERY):
            places = np.arange(start + rows.start, start + rows.stop)
            found = tree.query(tree.data[places], wanted, workers=threads)[1]
            earlier = found < places[:, None]
            rank = np.cumsum(earlier, axis=1, dtype=np.int16) - 1
            row, column = np.nonzero(earlier & (rank < neighbours))
            nearest[places[row], rank[row, column]] = found[row, column]
    return Ordering(order, nearest)


def _z_order(points: Floats) -> Integers:
    """Morton codes on the two axes along which the points spread most."""
    flat = points[:, np.sort(np.argsort(np.ptp(points, axis=0))[-2:])]
    scaled = (flat - flat.min(axis=0)) / (np.ptp(flat, axis=0).max() or 1) * (2**_BITS - 1)
    x, y = np.ascontiguousarray(scaled.T).astype(np.int64)
    code = np.zeros(len(points), np.int64)
    for bit in range(_BITS):
        code |= ((x >> bit & 1) | (y >> bit & 1) << 1) << 2 * bit
    return code


def _coarse_to_fine(code: Integers) -> Integers:
    """A point's level is the coarsest grid on which it has its cell's lowest random ticket."""
    ticket = stream(0, "ordering").permutation(len(code))
    level = np.full(len(code), _BITS + 1)
    holders = np.argsort(code, kind="stable")
    for depth in range(_BITS, -1, -1):
        is_first = np.append(True, np.diff(code[holders] >> 2 * (_BITS - depth)) != 0)
        lowest = np.minimum.reduceat(ticket[holders], np.flatnonzero(is_first))
        holders = holders[ticket[holders] == lowest[np.cumsum(is_first) - 1]]
        level[holders] = depth
    return np.lexsort((ticket, level))

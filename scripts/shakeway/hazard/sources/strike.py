"""Rx, across a rupture's strike and positive on its hanging wall, and Ry0, beyond its ends.

One upper edge is prolonged both ways, as in OpenQuake. Several are joined by GC2 (Spudich & Chiou
2015, USGS Open-File Report 2015-1028), whose sums are taken once for each patch.
"""

from typing import NamedTuple

import numpy as np

from shakeway.assets.sites import Sites
from shakeway.base.arrays import Floats, Integers, offsets
from shakeway.base.compiled import kernel
from shakeway.base.geo import EARTH_RADIUS_KM
from shakeway.base.lanes import add, load, multiply, spread, store
from shakeway.hazard.sources.dimensions import Shapes, shapes_of
from shakeway.hazard.sources.distances import SITE_LANES, by_axis, in_lanes
from shakeway.hazard.sources.forecast import Forecast
from shakeway.hazard.sources.vectors import cross, dot, norm, plus, row, unit

# A site this near a piece of an edge is on it, where GC2's weight is infinite.
_ON_EDGE_KM = 1e-6
# Pieces shorter than this, in radians, have no direction.
_SHORTEST = 1e-12
# For a rupture whose edges are all points.
_LEAST_WEIGHT = 1e-20


class _Chains(NamedTuple):
    """Ruptures of several sections. A site u km along a section is offset + sign u along all."""

    first: Integers
    patch: Integers
    sign: Integers
    offset: Floats
    length: Floats


class StrikeFrames:
    def __init__(self, forecast: Forecast) -> None:
        patches, self._count = forecast.patches, len(forecast)
        shapes, is_top = shapes_of(patches), ~patches.is_lower[forecast.patch]
        sections, starts = forecast.patch[is_top], forecast.first_patch[:-1]
        counts = np.add.reduceat(is_top, starts, dtype=np.int32)
        is_alone = np.repeat(counts == 1, counts)
        self._alone, self._chained = np.flatnonzero(counts == 1), np.flatnonzero(counts > 1)
        self._patches, self._side, self._heading = patches, shapes.side, shapes.heading
        self._edges, self._edge_of = np.unique(sections[is_alone], return_inverse=True)
        members = sections[~is_alone]
        self._links = np.flatnonzero(np.bincount(members, minlength=len(patches)))
        first, sign = offsets(counts[self._chained]), np.empty(len(members), np.int8)
        offset, length = np.empty(len(members), np.float32), np.empty(len(first) - 1, np.float32)
        _align(
            patches.corners, patches.first, shapes, _Chains(first, members, sign, offset, length)
        )
        link = np.zeros(len(patches), np.int32)
        link[self._links] = np.arange(len(self._links))
        self._chains = _Chains(first, link[members], sign, offset, length)

    def rx_and_ry0_km(self, sites: Sites) -> Floats:
        """Over (the two, rupture, site)."""
        corners, first, places = self._patches.corners, self._patches.first, by_axis(sites)
        km = np.empty((2, self._count, len(sites)), np.float32)
        sines = _from_edges(corners, first, self._edges, self._side, self._heading, places)
        km[:, self._alone] = (np.arcsin(sines) * EARTH_RADIUS_KM)[:, self._edge_of]
        if len(self._chained):
            km[0, self._chained], km[1, self._chained] = self._by_gc2(places)
        return km

    def _by_gc2(self, places: Floats) -> tuple[Floats, Floats]:
        sums, rows = in_lanes(
            _sums(self._patches.corners, self._patches.first, self._links, places)
        )
        totals = np.empty((3, len(self._chained), rows * SITE_LANES), np.float32)
        _chain_sums(sums, rows, self._chains, totals.reshape(-1, SITE_LANES))
        weight, across, along = totals[..., : places.shape[1]]
        along /= weight
        return across / weight, np.abs(along - np.clip(along, 0, self._chains.length[:, None]))


@kernel(error_model="numpy")
def _from_edges(
    corners: Floats, first: Integers, edges: Integers, side: Floats, heading: Floats, sites: Floats
) -> Floats:
    """The sines of Rx and Ry0 as angles, over (the two, edge, site)."""
    x, y, z = sites[0], sites[1], sites[2]
    sines, least = np.zeros((2, len(edges), len(x)), np.float32), np.empty(len(x))
    for index, patch in enumerate(edges):
        across, past = sines[0, index], sines[1, index]
        start, end = first[patch], (first[patch] + first[patch + 1]) // 2 - 1
        least[:] = np.inf
        for point in range(start, end):
            a, b = row(corners, point), row(corners, point + 1)
            if norm(cross(b, a)) < _SHORTEST:
                continue
            right = unit(cross(b, a))
            at_a, at_b = cross(a, right), cross(b, right)
            has_start, has_end = 1.0 * (point > start), 1.0 * (point < end - 1)
            facing = -1.0 if side[patch] < 0 else 1.0
            for i in range(len(x)):
                site = (x[i], y[i], z[i])
                aside = dot(site, right)
                outside = max(-has_start * dot(site, at_a), has_end * dot(site, at_b), 0.0)
                sine = np.sqrt(aside * aside + outside * outside)
                signed = sine if aside * facing >= 0 else -sine
                across[i] = signed if sine < least[i] else across[i]
                least[i] = min(least[i], sine)
        a, b, strike = row(corners, start), row(corners, end), row(heading, patch)
        at_a, at_b = unit(plus(strike, -dot(strike, a), a)), unit(plus(strike, -dot(strike, b), b))
        for i in range(len(x)):
            from_a, from_b = dot((x[i], y[i], z[i]), at_a), dot((x[i], y[i], z[i]), at_b)
            past[i] = max(min(from_a, from_b), -max(from_a, from_b), 0.0)
    return sines


@kernel(error_model="numpy")
def _align(corners: Floats, first: Integers, shapes: Shapes, chains: _Chains) -> None:
    """Turn a rupture's sections one way, so that most of their length dips to the right."""
    starts, chords = np.empty((len(first) - 1, 3)), np.empty((len(first) - 1, 3))
    for patch in range(len(starts)):
        end = (first[patch] + first[patch + 1]) // 2 - 1
        for axis in range(3):
            starts[patch, axis] = EARTH_RADIUS_KM * corners[first[patch], axis]
            chords[patch, axis] = EARTH_RADIUS_KM * corners[end, axis] - starts[patch, axis]
    for rupture in range(len(chains.length)):
        members = slice(chains.first[rupture], chains.first[rupture + 1])
        patches, sign, offset = chains.patch[members], chains.sign[members], chains.offset[members]
        # Sections of opposite directions would cancel in a plain mean, so each is turned first.
        strike, dipping = (0.0, 0.0, 0.0), 0.0
        for _ in range(2):
            so_far, strike = strike, (0.0, 0.0, 0.0)
            for patch in patches:
                agrees = dot(row(chords, patch), plus(so_far, 1.0, strike)) >= 0
                strike = plus(strike, 1.0 if agrees else -1.0, row(chords, patch))
        for patch in patches:
            dipping += shapes.side[patch] * dot(row(chords, patch), strike)
        strike = unit(plus((0.0, 0.0, 0.0), -1.0 if dipping < 0 else 1.0, strike))
        least, most = np.inf, -np.inf
        for index, patch in enumerate(patches):
            along, length = dot(row(chords, patch), strike), shapes.length[patch]
            begins = dot(plus(row(starts, patch), -1.0, row(starts, patches[0])), strike)
            begins += min(along, 0.0)
            sign[index], offset[index] = (1, begins) if along >= 0 else (-1, begins + length)
            least, most = min(least, begins), max(most, begins + length)
        for index in range(len(offset)):
            offset[index] -= least
        chains.length[rupture] = most - least


@kernel(error_model="numpy")
def _sums(corners: Floats, first: Integers, patches: Integers, sites: Floats) -> Floats:
    """GC2's weight w, w t and w u over an upper edge, as (patch, the three, site)."""
    sums = np.zeros((len(patches), 3, sites.shape[1]), np.float32)
    for index, patch in enumerate(patches):
        before = 0.0
        for point in range(first[patch], (first[patch] + first[patch + 1]) // 2 - 1):
            a, b = row(corners, point), row(corners, point + 1)
            if norm(cross(b, a)) < _SHORTEST:
                continue
            right, km = unit(cross(b, a)), EARTH_RADIUS_KM * norm(plus(b, -1.0, a))
            for i in range(sites.shape[1]):
                site = (sites[0, i], sites[1, i], sites[2, i])
                t = EARTH_RADIUS_KM * np.arcsin(dot(site, right))
                u = EARTH_RADIUS_KM * np.arctan2(dot(site, cross(a, right)), dot(site, a))
                apart = max(abs(t), _ON_EDGE_KM)
                weight = np.arctan2(km * apart, apart * apart + u * (u - km)) / apart
                sums[index, 0, i] += weight
                sums[index, 1, i] += weight * t
                sums[index, 2, i] += weight * (u + before)
            before += km
    return sums


@kernel()
def _chain_sums(sums: Floats, rows: int, chains: _Chains, totals: Floats) -> None:
    """Those three over each rupture. Both arrays are in lanes; `totals` has the three first."""
    count = len(chains.length)
    for rupture in range(count):
        for part in range(rows):
            weight, across, along = spread(sums, _LEAST_WEIGHT), spread(sums, 0), spread(sums, 0)
            for member in range(chains.first[rupture], chains.first[rupture + 1]):
                at, sign = chains.patch[member] * 3 * rows + part, spread(sums, chains.sign[member])
                own = load(sums, at)
                from_start = multiply(spread(sums, chains.offset[member]), own)
                weight = add(weight, own)
                across = add(across, multiply(sign, load(sums, at + rows)))
                along = add(along, add(from_start, multiply(sign, load(sums, at + 2 * rows))))
            store(totals, rupture * rows + part, weight)
            store(totals, (count + rupture) * rows + part, across)
            store(totals, (2 * count + rupture) * rows + part, along)

"""Which links each bridge carries or crosses, from where they lie."""

import logging
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from shakeway.assets.bridges.closures import BridgeLinks
from shakeway.assets.network.model import Network
from shakeway.assets.network.shapes import Shapes
from shakeway.base.arrays import Flags, Floats, Integers, Texts
from shakeway.base.errors import InputError, listing

# The other carriageway, or a road below, lies within this much more than the nearest road.
_SAME_PLACE_KM = 0.03
_PARALLEL = np.cos(np.radians(30))
_NOTHING = np.array(None)
_log = logging.getLogger(__name__)


class Roads(NamedTuple):
    # Over links.
    link_ids: Texts
    tail: Integers
    head: Integers
    shapes: Shapes
    usable: Flags
    on_bridge: Flags | None = None


class Matches(NamedTuple):
    # Over pairs of a bridge and a link.
    bridge: Integers
    link: Integers
    carries: Flags
    km: Floats
    # Over bridges: the distance to the nearest link, however far.
    least_km: Floats

    def table(self, bridge_ids: Texts, link_ids: Texts) -> pd.DataFrame:
        columns = {
            "bridge_id": bridge_ids[self.bridge],
            "link_id": link_ids[self.link],
            "relation": np.where(self.carries, "carries", "crosses"),
            "distance_m": 1000 * self.km,
        }
        return pd.DataFrame(columns)


def match_bridges(
    ids: Texts, lon: Floats, lat: Floats, network: Network, within_m: float
) -> tuple[BridgeLinks, pd.DataFrame]:
    """The matches, and a table of them in which a bridge with no match has no link."""
    if not network.shapes.known.any():
        raise InputError(
            "network: the links have no positions, so bridges cannot be matched to them. "
            "Add `bridge_links` or `nodes`."
        )
    roads = Roads(
        network.link_ids,
        network.tail,
        network.head,
        network.shapes,
        network.usable,
        network.on_bridge,
    )
    found = match_to_roads(lon, lat, roads, within_m)
    is_loose = found.least_km > within_m / 1000
    if is_loose.all():
        raise InputError(
            f"network.bridges: the nearest is {found.least_km.min():,.1f} km from any link. "
            "See that lon and lat are not swapped or unsigned, or raise network.match_within_m."
        )
    _log.info(
        f"{(~is_loose).sum():,} bridges are matched to links by geometry. Review bridge_links.csv."
    )
    if is_loose.any():
        _log.warning(
            f"{is_loose.sum():,} bridges are more than {within_m:g} m from any link, and close "
            f"none: {listing(ids[is_loose])}. See network.match_within_m."
        )
    loose = {
        "bridge_id": ids[is_loose],
        "link_id": "",
        "relation": "",
        "distance_m": 1000 * found.least_km[is_loose],
    }
    table = pd.concat([found.table(ids, network.link_ids), pd.DataFrame(loose)])
    links = BridgeLinks(ids, network.link_ids, found.bridge, found.link, found.carries)
    return links, table.round({"distance_m": 1})


def match_to_roads(
    lon: Floats, lat: Floats, roads: Roads, within_m: float, same_place_km: float = _SAME_PLACE_KM
) -> Matches:
    """A bridge carries the nearest link and those alongside it. A link on a bridge goes first.

    It crosses other links at that place unless they meet the carried ones at a node.
    """
    lines, points = roads.shapes.on_plane_with(lon, lat)
    tree = shapely.STRtree(np.where(roads.usable, lines, _NOTHING))
    (_, nearest), least_km = tree.query_nearest(points, return_distance=True, all_matches=False)
    reach_km = least_km.copy()
    if roads.on_bridge is not None and roads.on_bridge.any():
        decks = shapely.STRtree(np.where(roads.usable & roads.on_bridge, lines, _NOTHING))
        (which, deck), km = decks.query_nearest(
            points, within_m / 1000, return_distance=True, all_matches=False
        )
        nearest[which], reach_km[which] = deck, km
    near = np.where(least_km <= within_m / 1000, points, _NOTHING)
    bridge, link = tree.query(near, "dwithin", distance=reach_km + same_place_km)
    order = np.lexsort((link, bridge))
    bridge, link = bridge[order], link[order]
    own, leading = (_headings(lines[each], points[bridge]) for each in (link, nearest[bridge]))
    carries = (np.abs((own * leading).sum(axis=1)) >= _PARALLEL) | (link == nearest[bridge])
    nodes = max(roads.tail.max(), roads.head.max()) + 1
    ends = bridge * nodes + np.stack([roads.tail[link], roads.head[link]])
    kept = carries | ~np.isin(ends, ends[:, carries]).any(axis=0)
    bridge, link, carries = bridge[kept], link[kept], carries[kept]
    return Matches(bridge, link, carries, shapely.distance(points[bridge], lines[link]), least_km)


def _headings(lines: Floats, points: Floats) -> Floats:
    """The direction of each line where it passes its point."""
    at = shapely.line_locate_point(lines, points)
    behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines, np.maximum(at + step, 0)))
        for step in (-0.01, 0.01)
    )
    return (ahead - behind) / np.maximum(
        np.linalg.norm(ahead - behind, axis=1, keepdims=True), 1e-12
    )

"""Which links each bridge carries or crosses, from where they lie."""

import logging

import numpy as np
import pandas as pd
import shapely

from shakeway.assets.bridges.closures import BridgeLinks
from shakeway.assets.network.model import Network
from shakeway.base.arrays import Floats, Texts
from shakeway.base.errors import InputError, listing

# The other carriageway, or a road below, lies within this much more than the nearest road.
_SAME_PLACE_KM = 0.03
_PARALLEL = np.cos(np.radians(30))
_NOTHING = np.array(None)
_log = logging.getLogger(__name__)


def match_bridges(
    ids: Texts, lon: Floats, lat: Floats, network: Network, within_m: float
) -> tuple[BridgeLinks, pd.DataFrame]:
    """The matches, and a table of them in which a bridge with no match has no link.

    A bridge carries the nearest link and those alongside it. It crosses other links at that place
    unless they meet the carried ones at a node.
    """
    if not network.shapes.known.any():
        raise InputError(
            "network: the links have no positions, so bridges cannot be matched to them. "
            "Add `bridge_links` or `nodes`."
        )
    lines, points = network.shapes.on_plane_with(lon, lat)
    tree = shapely.STRtree(np.where(network.usable, lines, _NOTHING))
    (_, nearest), least_km = tree.query_nearest(points, return_distance=True, all_matches=False)
    is_matched = least_km <= within_m / 1000
    if not is_matched.any():
        raise InputError(
            f"network.bridges: the nearest is {least_km.min():,.1f} km from any link. See that lon "
            "and lat are not swapped or unsigned, or raise network.match_within_m."
        )
    bridge, link = tree.query(
        np.where(is_matched, points, _NOTHING), "dwithin", distance=least_km + _SAME_PLACE_KM
    )
    order = np.lexsort((link, bridge))
    bridge, link = bridge[order], link[order]
    own, leading = (_headings(lines[each], points[bridge]) for each in (link, nearest[bridge]))
    carries = (np.abs((own * leading).sum(axis=1)) >= _PARALLEL) | (link == nearest[bridge])
    ends = bridge * len(network.node_ids) + np.stack([network.tail[link], network.head[link]])
    kept = carries | ~np.isin(ends, ends[:, carries]).any(axis=0)
    bridge, link, carries = bridge[kept], link[kept], carries[kept]
    matched = {
        "bridge_id": ids[bridge],
        "link_id": network.link_ids[link],
        "relation": np.where(carries, "carries", "crosses"),
        "distance_m": 1000 * shapely.distance(points[bridge], lines[link]),
    }
    loose = {
        "bridge_id": ids[~is_matched],
        "link_id": "",
        "relation": "",
        "distance_m": 1000 * least_km[~is_matched],
    }
    _log.info(
        f"{is_matched.sum():,} bridges are matched to links by geometry. Review bridge_links.csv."
    )
    if not is_matched.all():
        _log.warning(
            f"{(~is_matched).sum():,} bridges are more than {within_m:g} m from any link, and "
            "close "
            f"none: {listing(ids[~is_matched])}. See network.match_within_m."
        )
    table = pd.concat([pd.DataFrame(matched), pd.DataFrame(loose)]).round({"distance_m": 1})
    return BridgeLinks(ids, network.link_ids, bridge, link, carries), table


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

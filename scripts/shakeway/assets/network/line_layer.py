"""Roads as the lines of a GIS layer."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from shakeway.assets.network import columns
from shakeway.assets.network.dialects import in_our_words
from shakeway.assets.network.links import (
    Links,
    Nodes,
    directed,
    has_reverse,
    listed_links,
    row_ids,
    ways_of,
)
from shakeway.assets.network.osm import read_ways
from shakeway.assets.network.shapes import Shapes
from shakeway.base.arrays import Integers, offsets, owners, positions_within, ranges
from shakeway.base.errors import InputError
from shakeway.base.geo import EARTH_RADIUS_KM, unit_vectors
from shakeway.files.kinds import kind_of
from shakeway.files.layers import read_layer
from shakeway.files.tables import Table

_SNAP_KM = 0.001


def read_line_layer(path: Path, crs: str | None) -> Links:
    is_osm = kind_of(path) == "osm"
    table, geometry = read_ways(path) if is_osm else read_layer(path, crs, of_lines=True)
    table, dialect = in_our_words(table)
    kinds = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)
    if (other := ~np.isin(shapely.get_type_id(geometry), kinds)).any():
        raise InputError(
            f"{table.where(int(other.argmax()))}: a road must be a line. Remove this one."
        )
    if not (table.has(columns.FROM_NODE) and table.has(columns.TO_NODE)):
        table.account.remark("its lines join where they share a vertex")
        links = _by_geometry(table, geometry)
        return replace(links, takes_defaults=True, has_no_centroids=True, has_made_up_nodes=True)
    ends = np.stack([table.text(columns.FROM_NODE), table.text(columns.TO_NODE)])
    shapes, is_directed = Shapes.of(geometry), has_reverse(ends)[ends[0] != ends[1]].any()
    if not table.has(columns.ONEWAY):
        table.account.remark(f"each line is {'one direction' if is_directed else 'a two-way road'}")
    tips = shapes.points[np.append(shapes.first[:-1], shapes.first[1:] - 1)]
    ids, first = np.unique(ends, return_index=True)
    links = listed_links(table, shapes, 1 if is_directed else 2, dialect.is_undirected)
    return replace(links, nodes=Nodes(ids, tips[first]), takes_defaults=True, has_no_centroids=True)


def _by_geometry(table: Table, geometry: NDArray[Any]) -> Links:
    """Lines join where they share a vertex. Lines that merely cross, as at an overpass, do not."""
    parts, feature = shapely.get_parts(shapely.remove_repeated_points(geometry), return_index=True)
    whole = Shapes.of(parts)
    place, part = _places(whole), owners(whole.first)
    lines_here = np.bincount(np.unique(np.column_stack([place, part]), axis=0)[:, 0])
    is_node = lines_here[place] > 1
    is_node[whole.first[:-1]] = is_node[whole.first[1:] - 1] = True
    cuts = np.flatnonzero(is_node)
    within = np.diff(part[cuts]) == 0
    start, stop = cuts[:-1][within], cuts[1:][within]
    shapes = Shapes(whole.points[ranges(start, stop - start + 1)], offsets(stop - start + 1))
    row, length = feature[part[start]], shapes.length_km() + 1e-12
    pieces, ids = np.bincount(row, minlength=len(table)), row_ids(table)[row]
    piece_ids = np.where(
        pieces[row] > 1, ids + ":" + (positions_within(pieces) + 1).astype("U8"), ids
    )
    _, first, node = np.unique(place[cuts], return_index=True, return_inverse=True)
    names = np.arange(1, len(first) + 1).astype(f"U{len(str(len(first)))}")
    ends, ways = names[np.stack([node[:-1][within], node[1:][within]])], ways_of(table, 2)[row]
    links = Links(
        table, row, length / np.bincount(row, length)[row], piece_ids, ids, ends, shapes, ways == 2
    )
    return replace(directed(links, ways), nodes=Nodes(names, whole.points[cuts[first]]))


def _places(shapes: Shapes) -> Integers:
    """A number for each vertex, the same for those within a metre of each other."""
    distinct, which = np.unique(shapes.points, axis=0, return_inverse=True)
    pairs = KDTree(unit_vectors(*distinct.T)).query_pairs(
        _SNAP_KM / EARTH_RADIUS_KM, output_type="ndarray"
    )
    near = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(distinct),) * 2)
    return connected_components(near, directed=False)[1][which.ravel()]

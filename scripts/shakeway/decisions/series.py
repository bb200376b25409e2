"""Bridges in series: those on one stretch of road between two junctions."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from shakeway.assets.bridges.closures import BridgeLinks
from shakeway.assets.network.model import Network
from shakeway.base.arrays import Integers


def groups_in_series(network: Network, links: BridgeLinks) -> list[Integers]:
    """The distinct sets of two or more."""
    ends = np.stack([network.tail, network.head])
    neighbours = np.bincount(
        np.unique(np.sort(ends, axis=0), axis=1).ravel(), minlength=len(network.node_ids)
    )
    is_on_the_way = neighbours == 2
    is_on_the_way[np.append(network.origin, network.destination)] = False
    end, link = np.nonzero(is_on_the_way[ends])
    touches = csr_array(
        (np.ones(len(link)), (link, ends[end, link])), shape=(ends.shape[1], len(neighbours))
    )
    stretch = connected_components(touches @ touches.T, directed=False)[1]
    pairs = np.unique(np.column_stack([stretch[links.link], links.bridge]), axis=0)
    groups = np.split(pairs[:, 1], np.flatnonzero(np.diff(pairs[:, 0])) + 1)
    return [
        np.array(group) for group in dict.fromkeys(tuple(each) for each in groups if len(each) > 1)
    ]

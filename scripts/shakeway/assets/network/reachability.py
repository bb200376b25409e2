"""Which pairs of zones the intact network joins."""

import networkx as nx
import numpy as np

from shakeway.assets.network.model import Network
from shakeway.base.arrays import Flags


def has_route(network: Network) -> Flags:
    """Over the network's pairs."""
    graph, usable = network.graph, network.usable
    roads = nx.DiGraph()
    roads.add_nodes_from(range(graph.vertices))
    roads.add_edges_from(zip(graph.tail[usable].tolist(), graph.head[usable].tolist(), strict=True))
    # Nearly all of a road network is one strong component, so searches here are short.
    components = nx.condensation(roads)
    component = np.array([components.graph["mapping"][each] for each in range(graph.vertices)])
    start, end = component[network.origin], component[graph.arrival[network.destination]]
    routed = np.zeros(len(start), bool)
    for each in np.unique(start).tolist():
        pairs = start == each
        routed[pairs] = np.isin(end[pairs], [each, *nx.descendants(components, each)])
    return routed

"""Small synthetic networks, and slow but plain ways to solve them."""

from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np
from scipy.optimize import lsq_linear

from shakeway.assets.network.model import Network
from shakeway.assets.network.reachability import has_route


def network_of(links, demand, barred=(), **changes):
    """From rows (tail, head, hours, capacity) and (origin, destination, trips) of node numbers."""
    tail, head, hours, capacity = np.array(links, float).T
    origin, destination, trips = np.array(sorted(map(tuple, demand)), float).T
    nodes = int(max(tail.max(), head.max(), origin.max(), destination.max())) + 1
    fields = {
        "node_ids": np.arange(nodes).astype(str),
        "passable": ~np.isin(np.arange(nodes), barred),
        "node_lon": np.full(nodes, np.nan),
        "node_lat": np.full(nodes, np.nan),
        "link_ids": np.arange(len(tail)).astype(str),
        "tail": tail.astype(int),
        "head": head.astype(int),
        "free_flow_h": hours.copy(),
        "capacity": capacity.copy(),
        "b": np.full(len(tail), 0.15),
        "power": np.full(len(tail), 4.0),
        "length_km": 50 * hours,
        "toll": np.zeros(len(tail)),
        "origin": origin.astype(int),
        "destination": destination.astype(int),
        "trips": trips.copy(),
    }
    return Network(**(fields | changes))


def random_network(seed, most_nodes=30, most_zones=7):
    """With one-way and parallel links, loops, dead ends, and zones that may not be crossed."""
    random = np.random.default_rng(seed)
    nodes = random.integers(3, most_nodes)
    ends = random.integers(nodes, size=(random.integers(nodes, 5 * nodes), 2))
    links = np.column_stack(
        [ends, random.uniform(0.05, 1, len(ends)), random.uniform(20, 200, len(ends))]
    )
    zones = random.choice(nodes, random.integers(2, min(nodes, most_zones) + 1), replace=False)
    demand = [(a, b, random.uniform(1, 60)) for a in zones for b in zones if a != b]
    return network_of(links, demand, barred=zones[random.random(len(zones)) < 0.5])


def road_graph(network, closed):
    """Parallel links get a node in the middle, so that a plain DiGraph can hold them."""
    roads, graph = nx.DiGraph(), network.graph
    roads.add_nodes_from(range(graph.vertices))
    for link, (tail, head) in enumerate(zip(graph.tail.tolist(), graph.head.tolist(), strict=True)):
        if not closed[link]:
            if roads.has_edge(tail, head):
                roads.add_edge(("middle", link), head, time=0, link=None)
                head = ("middle", link)
            capacity = network.capacity[link]
            roads.add_edge(
                tail, head, time=float(network.free_flow_h[link]), link=link, capacity=capacity
            )
    return roads


def link_hours(network, flow):
    return network.free_flow_h * (1 + network.b * (flow / network.capacity) ** network.power)


def set_times(roads, hours):
    hours = hours.tolist()
    for _, _, edge in roads.edges(data=True):
        edge["time"] = 0 if edge["link"] is None else hours[edge["link"]]


def assign_with_networkx(network, roads, shares=(0.4, 0.3, 0.2, 0.1)):
    """Flows and lost trips, in Miller & Baker's way: Dijkstra for each origin and increment."""
    flow, lost, arrival = np.zeros(len(network.tail)), 0.0, network.graph.arrival
    for share in shares:
        set_times(roads, link_hours(network, flow))
        for origin in network.zones.tolist():
            _, paths = nx.single_source_dijkstra(roads, origin, weight="time")
            for pair in np.flatnonzero(network.origin == origin):
                trips, path = (
                    share * network.trips[pair],
                    paths.get(arrival[network.destination[pair]]),
                )
                lost += 0 if path else trips
                links = [roads[a][b]["link"] for a, b in pairwise(path or [])]
                flow[[link for link in links if link is not None]] += trips
    return flow, lost


def shortest_hours(network, roads):
    """Over the network's pairs."""
    reach = {
        o: nx.single_source_dijkstra_path_length(roads, o, weight="time")
        for o in network.zones.tolist()
    }
    ends = network.graph.arrival[network.destination]
    return np.array([reach[a].get(b, np.inf) for a, b in zip(network.origin, ends, strict=True)])


def equilibrium_faults(network, closed, flow):
    """The largest imbalance at a node, and the relative gap. Both are zero only at equilibrium."""
    roads, graph, hours = road_graph(network, closed), network.graph, link_hours(network, flow)
    set_times(roads, hours)
    shortest = shortest_hours(network, roads)
    served = np.isfinite(shortest)
    balance = np.zeros(graph.vertices)
    np.add.at(balance, graph.tail[~closed], flow[~closed])
    np.add.at(balance, graph.head[~closed], -flow[~closed])
    np.add.at(balance, network.origin, -network.trips * served)
    np.add.at(balance, graph.arrival[network.destination], network.trips * served)
    total = flow @ hours
    return np.abs(balance).max(), 1 - shortest[served] @ network.trips[
        served
    ] / total if total else 0


def hours_under(network, closed, flow):
    """Each pair's shortest time, at the links' times under these flows."""
    roads = road_graph(network, closed)
    set_times(roads, link_hours(network, flow))
    return shortest_hours(network, roads)


def with_routed_pairs(network):
    """As the reader leaves a network."""
    routed = has_route(network)
    pairs = {name: getattr(network, name)[routed] for name in ("origin", "destination", "trips")}
    return replace(network, **pairs)


def trips_that_balance(network, flow, least, most, slack=2e-3):
    """Trips between these bounds that conserve the flows at every node, if there are any."""
    graph, pairs = network.graph, np.arange(len(network.trips))
    leaving = np.bincount(graph.tail, flow, graph.vertices) - np.bincount(
        graph.head, flow, graph.vertices
    )
    ends = np.zeros((graph.vertices, len(pairs)))
    ends[network.origin, pairs], ends[graph.arrival[network.destination], pairs] = 1, -1
    fit = lsq_linear(ends, leaving, (least - slack, most + slack), method="bvls")
    return np.clip(fit.x, least, most) if np.abs(fit.fun).max() < slack else None

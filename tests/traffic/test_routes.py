import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shakeway.assets.network.cases import Cases
from shakeway.base.errors import InputError
from shakeway.study.network import Network
from shakeway.traffic.max_flow import MaxFlow
from shakeway.traffic.route_metrics import RouteMeter
from support import networks

# Two roads from the nodes 0 and 1 to node 2, and one on to node 3.
ROADS = networks.network_of(
    [(0, 2, 1, 300), (1, 2, 2, 100), (2, 3, 1, 100)], [(0, 2, 1), (1, 3, 3)]
)


@settings(max_examples=150)
@given(st.integers(0, 10**6))
def test_maximum_flow_equals_networkx(seed):
    network = networks.random_network(seed)
    graph = network.graph
    ends = int(network.origin[0]), int(graph.arrival[network.destination[0]])
    flow = MaxFlow(graph.vertices, graph.tail, graph.head, network.capacity, *ends)
    closed = np.random.default_rng(seed).random((4, len(graph.tail))) < [[0], [0.1], [0.2], [0.4]]
    theirs = [nx.maximum_flow_value(networks.road_graph(network, links), *ends) for links in closed]
    np.testing.assert_allclose(
        flow.intact - flow.losses(Cases.of(closed).capacity_loss), theirs, atol=1e-5
    )


def test_route_metrics_worked_by_hand():
    routes = [
        {"origin": "West", "destination": "Hub", "weight": 3},
        {"origin": "Hub", "destination": "East"},
    ]
    places = Network(places={"West": [0, 1], "Hub": 2, "East": 3}, routes=routes)
    metrics = RouteMeter(ROADS, places, lost_trip_hours=4).measure(Cases.of(np.eye(3, dtype=bool)))
    np.testing.assert_allclose(metrics["connectivity_loss_pct"], [0, 0, 25])
    np.testing.assert_allclose(metrics["max_flow_loss_pct"], np.array([900, 300, 100]) / 13)
    np.testing.assert_allclose(metrics["shortest_path_increase_pct"], [75, 0, 75])


def test_without_places_the_busiest_pairs_are_the_routes():
    metrics = RouteMeter(ROADS, Network(), 4).measure(Cases.of(np.eye(3, dtype=bool)))
    np.testing.assert_allclose(metrics["connectivity_loss_pct"], [25, 75, 75])


@pytest.mark.parametrize(
    ("places", "message"),
    [
        ({"A": 0, "B": 7}, "places.B: '7' is not a node"),
        ({"A": 3, "B": 0}, "no path leads from 'A to B'"),
        ({"A": 0, "B": [0, 2]}, "both have the node '0'"),
    ],
)
def test_faulty_places_are_refused(places, message):
    with pytest.raises(InputError, match=message):
        RouteMeter(ROADS, Network(places=places), 4)

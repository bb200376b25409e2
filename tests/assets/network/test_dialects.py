"""Links as other programs write them."""

import gzip
import json

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from shakeway.assets.network.reading import read_network
from shakeway.base.errors import InputError
from shakeway.study.network import Network
from support.sources import POINT, layer

EAST = {"type": "LineString", "coordinates": [[0, 0], [0.1, 0]]}
WEST = {"type": "LineString", "coordinates": [[0.1, 0], [0, 0]]}
SIX_MINUTES = {"free_flow_min": 6, "capacity": 900}
GMNS = "link_id,from_node_id,to_node_id,length,facility_type,lanes,capacity"


@pytest.fixture
def read(write):
    """As sorted (tail, head, capacity). Node 1 is in the west, where lines name no nodes."""

    def links_of(path, placed=False):
        zones = write("zones.csv", "zone_id,lon,lat\n1,0,0\n2,0.1,0\n") if placed else None
        demand = write("demand.csv", "origin,destination,trips\n1,2,10\n2,1,10\n")
        links_of.network = found = read_network(path, demand, None, Network(), zones)
        ends = found.node_ids[found.tail].tolist(), found.node_ids[found.head].tolist()
        return sorted(zip(*ends, found.capacity.tolist(), strict=True))

    return links_of


@pytest.fixture
def lines(write):
    return lambda *features: write("roads.geojson", layer(*features, geometry=EAST))


def test_cubes_b_is_a_node_and_its_rows_are_one_way(read, lines):
    assert read(lines(SIX_MINUTES | {"A": 1, "B": 2})) == [("1", "2", 900)]
    assert read.network.b.tolist() == [0.15]


def test_r2ds_roads_are_two_way_and_its_paths_take_no_cars(read, lines):
    road = {"StartNode": 2, "EndNode": 1, "MaxMPH": 25, "NumOfLanes": 1, "MTFCC": "S1400"}
    path = road | {"StartNode": 1, "EndNode": 2, "MTFCC": "S1710"}
    assert read(lines(road, path)) == [
        ("1", "2", 0),
        ("1", "2", 600),
        ("2", "1", 0),
        ("2", "1", 600),
    ]
    np.testing.assert_allclose(read.network.free_flow_h, 11.12 / 40.23, rtol=1e-3)


def test_aequilibraes_directions_have_their_own_capacities(read, lines):
    road = {"a_node": 1, "b_node": 2, "direction": 0, "capacity_ab": 100, "capacity_ba": 200}
    beside = {"a_node": 2, "b_node": 1, "direction": -1, "capacity_ab": 0, "capacity_ba": 300}
    assert read(lines(road, beside)) == [("1", "2", 100), ("1", "2", 300), ("2", "1", 200)]


def test_osmnxs_undirected_streets_are_each_two_way_and_its_nodes_are_passed_over(
    read, lines, write, tmp_path
):
    street = SIX_MINUTES | {"u": 1, "v": 2, "key": 0, "oneway": False, "from": 1, "to": 2}
    edges = lines(street, street | {"key": 1, "from": 2, "to": 1, "geometry": WEST})
    nodes = write("nodes.geojson", layer({"osmid": 1}, geometry=POINT))
    for name, path in {"nodes": nodes, "edges": edges}.items():
        geopandas.read_file(path).to_file(tmp_path / "graph.gpkg", layer=name)
    assert read(tmp_path / "graph.gpkg") == 2 * [("1", "2", 900)] + 2 * [("2", "1", 900)]


def test_osmnxs_edges_may_be_a_table(read, write):
    text = "u,v,key,highway,oneway,maxspeed,lanes,length\n1,2,0,primary,True,30 mph,2,4828\n"
    assert read(write("edges.csv", text)) == [("1", "2", 2400)]
    assert read.network.free_flow_h == pytest.approx([0.1], rel=1e-4)


def test_an_undirected_graph_keeps_its_one_way_streets_and_its_old_system(read, tmp_path):
    graph = nx.MultiGraph(crs="{'proj': 'utm', 'zone': 10, 'datum': 'WGS84', 'units': 'm'}")
    graph.add_nodes_from([(1, {"x": 500_000, "y": 0}), (2, {"x": 505_000, "y": 0})])
    graph.add_edge(1, 2, **{"oneway": "True", "from": 2, "to": 1, "capacity": 900})
    nx.write_graphml(graph, tmp_path / "streets.graphml")
    assert read(tmp_path / "streets.graphml") == [("2", "1", 900)]
    assert read.network.node_lon[0] == pytest.approx(-123)


@pytest.mark.parametrize(("way", "tails"), [("F", ["1"]), ("T", ["2"]), ("B", ["1", "2"])])
def test_geofabriks_one_way_codes(read, lines, way, tails):
    road = {"osm_id": 1, "fclass": "primary"}
    detour = {"type": "LineString", "coordinates": [[0, 0], [0.05, 0.1], [0.1, 0]]}
    path = lines(road | SIX_MINUTES | {"oneway": way}, road | {"oneway": "B", "geometry": detour})
    assert [tail for tail, _, capacity in read(path, placed=True) if capacity == 900] == tails


def test_gdals_lines_of_openstreetmap_carry_cars_only_where_they_may_go(read, lines):
    ways = [
        ("primary", '"lanes"=>"4"'),
        ("tertiary", '"oneway"=>"-1"'),
        ("motorway", None),
        ("service", '"access"=>"private"'),
        (None, '"railway"=>"rail"'),
    ]
    path = lines(*({"osm_id": 1, "highway": kind, "other_tags": tags} for kind, tags in ways))
    open_links = [link for link in read(path, placed=True) if link[2]]
    assert open_links == [("1", "2", 2400), ("1", "2", 4000), ("2", "1", 800), ("2", "1", 2400)]


def test_the_numbers_that_we_give_nodes_never_match_a_users(read, lines):
    with pytest.raises(InputError, match=r"cannot be nodes of roads.geojson, .* 'Von', 'Nach'"):
        read(lines({"Von": 2, "Nach": 1}))


@pytest.mark.parametrize(
    ("more", "cells", "capacity"),
    [
        ("", "2000", 6000),
        (",free_speed,free_flow_min", "2000,100,6", 6000),
        (",free_speed", "NaN,100", 6000),
        (",free_speed,VDF_cap1", "2000,100,3000", 3000),
        (",free_speed,osm_way_id,notes", "4800,100,11,", 4800),
    ],
)
def test_the_capacity_of_gmns_and_its_kin(read, write, more, cells, capacity):
    write("config.csv", "long_length,speed\nkm,kph\n")
    path = write("link.csv", f"{GMNS}{more}\n1,1,2,10,motorway,3,{cells}\n")
    assert read(path) == [("1", "2", capacity)]


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"free_flow_": 9, "capacity_v": 900}, "The columns 'free_flow_' are not read"),
        ({"capacity": 1.8}, "the median capacity is 1.8 vehicles an hour"),
        ({"b": 2002}, "'b' is read as the BPR coefficient"),
    ],
)
def test_a_column_that_was_likely_misread_is_named(read, lines, caplog, columns, warning):
    read(lines({"from_node": 1, "to_node": 2} | columns))
    assert warning in caplog.text


def test_alameda_agrees_with_a_count_of_its_files(data):
    roads, trips = (
        data / "alameda/ProcessedRoadNetworkRoads.geojson.gz",
        data / "alameda/OD_Matrix.csv.gz",
    )
    network = read_network(roads, trips, None, Network())
    rows = pd.json_normalize(json.loads(gzip.decompress(roads.read_bytes()))["features"])
    nodes = {*rows["properties.StartNode"], *rows["properties.EndNode"]}
    placed = pd.read_csv(trips)[["origin_nid", "destin_nid"]].isin(nodes).all(axis=1)
    assert (len(network.tail), len(network.node_ids)) == (2 * len(rows), len(nodes))
    assert network.trips.sum() + network.intrazonal_trips + network.unroutable_trips == placed.sum()


def test_the_few_trips_of_r2d_that_are_on_no_road_are_left_out_and_told(write, lines, caplog):
    trips = write("trips.csv", "agent_id,origin_nid,destin_nid\n" + 19 * "0,1,2\n" + "0,1,9\n")
    network = read_network(lines({"StartNode": 1, "EndNode": 2}), trips, None, Network())
    assert network.trips.tolist() == [19]
    assert "1 of 20 trips have an end that is not a node" in caplog.text

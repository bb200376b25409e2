import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shakeway.assets.network.reading import read_network
from shakeway.base.errors import InputError
from shakeway.study.network import Network
from support.data import tntp_network
from support.mutation import mutated, result_or_refusal

LINKS = "from_node,to_node,free_flow_min,capacity_veh_h,length_mi\n1,2,6,100,1\n2,3,12,200,2\n"
DEMAND = "origin,destination,trips\n1,2,10\n1,3,20\n1,1,5\n"
TNTP_LINKS = (
    "<NUMBER OF LINKS> 2\n<FIRST THRU NODE> 2\n<END OF METADATA>\n"
    "~ from to capacity length time b power speed toll type ;\n"
    "\t1\t2\t100\t1\t6\t0.15\t4\t0\t0\t1\t;\n 2 3 200 2 12 0.15 4 0 0 1;"
)
TNTP_TRIPS = (
    "<TOTAL OD FLOW> 35\n<END OF METADATA>\n~ note\nOrigin 1\n1 : 5; 2 : 10.0;\n3:20\nOrigin 2\n"
)


@pytest.fixture
def read(write):
    def read_texts(links, demand, **settings):
        return read_network(
            write("links", links), write("demand", demand), None, Network(**settings)
        )

    return read_texts


@pytest.mark.parametrize(
    ("links", "demand", "settings"),
    [(LINKS, DEMAND, {"through_zones": True}), (TNTP_LINKS, TNTP_TRIPS, {})],
)
def test_tables_and_tntp_give_the_same_network_in_hours_and_km(read, links, demand, settings):
    network = read(links, demand, demand_scale=0.5, **settings)
    np.testing.assert_allclose(
        [network.free_flow_h, network.length_km], [[0.1, 0.2], [1.609344, 3.218688]]
    )
    assert (network.trips.tolist(), network.intrazonal_trips, network.unroutable_trips) == (
        [5, 10],
        2.5,
        0,
    )


def test_trips_that_would_cross_a_zone_are_reported_apart(read, caplog):
    network = read(LINKS, DEMAND)
    assert (network.trips.tolist(), network.unroutable_trips) == ([10], 20)
    assert "20.0 trips have no route even with no damage" in caplog.text


@pytest.mark.parametrize(
    ("links", "demand", "message"),
    [
        (LINKS, DEMAND + "1,9,1\n", "row 5, destination: '9' is not a node of links"),
        (LINKS, "origin,destination,trips\n3,1,1\n", "no trip has a route"),
        (TNTP_LINKS.replace("LINKS> 2", "LINKS> 3"), TNTP_TRIPS, "is 3, but 2 follow"),
        (TNTP_LINKS.replace("200", "wide"), TNTP_TRIPS, "line 6, capacity: 'wide'"),
        (TNTP_LINKS, TNTP_TRIPS.replace("3:20", "3 20"), "line 6: cannot read '3 20'"),
    ],
)
def test_faulty_networks_are_refused(read, links, demand, message):
    with pytest.raises(InputError, match=message):
        read(links, demand)


@pytest.mark.parametrize("texts", [(LINKS, DEMAND), (TNTP_LINKS, TNTP_TRIPS)])
@given(st.data())
def test_a_mutated_network_is_read_or_refused(read, texts, choices):
    result_or_refusal(read, choices.draw(mutated(texts[0])), texts[1])
    result_or_refusal(read, texts[0], choices.draw(mutated(texts[1])))


@pytest.mark.parametrize(
    ("name", "links", "barred", "trips"),
    [("Anaheim", 914, 38, 104694.4), ("Braess-Example", 5, 0, 6), ("Munich", 1872, 0, 2264377.3)],
)
def test_real_tntp_files_are_read_whole(data, name, links, barred, trips):
    network = tntp_network(name)
    assert (len(network.tail), (~network.passable).sum()) == (links, barred)
    assert (
        network.trips.sum() + network.intrazonal_trips + network.unroutable_trips
        == pytest.approx(trips, rel=1e-4)
    )

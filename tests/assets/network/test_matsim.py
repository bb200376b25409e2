import pytest
from hypothesis import given

from shakeway.assets.network.reading import read_network
from shakeway.base.errors import InputError
from shakeway.study.network import Network
from support.mutation import mutated, result_or_refusal

MATSIM = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE network SYSTEM "network_v2.dtd">
<network>
<attributes>
<attribute name="coordinateReferenceSystem" class="java.lang.String">EPSG:32631</attribute>
</attributes>
<nodes><node id="a" x="500000" y="0"/><node id="b" x="501000" y="0"/></nodes>
<links capperiod="12:00:00">
<link id="road" from="a" to="b" length="1200" freespeed="20" capacity="24000" oneway="1"/>
<link id="rail" from="a" to="b" length="1000" freespeed="Infinity" capacity="9" modes="pt"/>
<link id="back" from="b" to="a" length="1200" freespeed="10" capacity="6000" modes="bike,car"/>
</links>
</network>
"""


@pytest.fixture
def read(write):
    demand = write("demand.csv", "origin,destination,trips\na,b,10\n")
    return lambda text: read_network(write("network.xml", text), demand, None, Network())


def test_capacities_are_for_an_hour_and_only_cars_roads_are_open(read):
    network = read(MATSIM)
    assert network.capacity.tolist() == [2000, 0, 500]
    assert 3600 * network.free_flow_h == pytest.approx([60, 0, 120])
    assert network.node_lon == pytest.approx([3, 3.009], abs=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("12:00:00", "half a day", "capperiod: 'half a day' is no period"),
        ('freespeed="20"', 'freespeed="fast"', "link 1, freespeed: 'fast'"),
        ('"network_v2.dtd"', '"network_v2.dtd" [<!ENTITY a "b">]', "DOCTYPE or entities"),
    ],
)
def test_a_fault_is_named(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(MATSIM.replace(old, new))


@given(mutated(MATSIM))
def test_a_mutated_network_is_read_or_refused(read, text):
    result_or_refusal(read, text)

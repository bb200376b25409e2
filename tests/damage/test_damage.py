import numpy as np
import pytest
from hypothesis import given
from scipy.stats import norm

from shakeway.damage.bridges import read_bridges
from shakeway.damage.closures import read_bridge_links, read_closures
from shakeway.damage.sampling import damaged_bridges, sample_states, write_states
from shakeway.errors import InputError
from shakeway.study.network import Damage
from support.hazards import sites_along_equator
from support.mutation import mutated, result_or_refusal

BRIDGES = (
    "bridge_id,lon,lat,median_moderate_g,median_extensive_g,median_complete_g,beta\n"
    "a,0.0901,0,0.3,0.5,0.9,0.6\nb,0,0,0.6,0.5,0.9,0.4\n"
)
IDS, LINKS = np.array(["a", "b"]), np.array(["x", "y", "z"])


@pytest.fixture
def read(write):
    return lambda text: read_bridges(
        write("b.csv", text), sites_along_equator([0, 10]), "SA(1.0)", Damage()
    )


def test_states_are_sampled_with_their_fragilities_even_when_out_of_order(read, caplog):
    bridges, shaking = read(BRIDGES), np.log([0.45, 0.7])
    states = sample_states(
        np.tile(shaking[bridges.site], (100_000, 1)), bridges, np.random.default_rng(1)
    )
    reached = [(states >= state).mean(axis=0) for state in (2, 3, 4)]
    expected = norm.cdf(
        np.log(np.array([0.7, 0.45]) / [[0.3, 0.5], [0.5, 0.5], [0.9, 0.9]]) / [0.6, 0.4]
    )
    np.testing.assert_allclose(reached, expected, atol=0.005)
    assert abs(np.corrcoef(states.T)[0, 1]) < 0.01
    assert "lower median at the bridges 'b'" in caplog.text


def test_no_shaking_does_no_damage(read):
    assert not sample_states(
        np.full((999, 2), -np.inf), read(BRIDGES), np.random.default_rng(1)
    ).any()


def test_stored_states_close_the_links_that_a_bridge_carries_or_crosses(read, write, tmp_path):
    states = np.array([[2, 0], [3, 2], [4, 4], [0, 3]], np.uint8)
    write_states(tmp_path / "d.nc", slice(0, 4), read(BRIDGES), [states])
    table = write("l.csv", "bridge_id,link_id,relation\na,x,carries\na,y,crosses\nb,y,carries\n")
    cases = read_bridge_links(table, IDS, LINKS).cases(
        damaged_bridges([tmp_path / "d.nc"], "extensive")
    )
    assert cases.closed(slice(None)).astype(int).tolist() == [
        [0, 0, 0],
        [1, 1, 0],
        [1, 1, 0],
        [0, 1, 0],
    ]
    assert cases.distinct()[1].tolist() == [0, 1, 1, 2]


def test_what_if_cases_keep_their_order_and_may_close_nothing(write):
    names, closed = read_closures(write("c.csv", "case,bridge_id\n9,b\nnone,\n9,a\n1,a\n"), IDS)
    assert names.tolist() == ["9", "none", "1"]
    assert closed.astype(int).tolist() == [[1, 1], [0, 0], [1, 0]]
    with pytest.raises(InputError, match="row 2, bridge_id: 'c' is not in the table of bridges"):
        read_closures(write("c.csv", "case,bridge_id\n1,c\n"), IDS)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.0901", "0.2", "'a' are up to 12.2 km from the nearest site"),
        ("0.0901,0", "0,-122", "row 2, lat: '-122' is not a latitude"),
        ("0.3,0.5", "0.3,-0.69", "row 2, median_extensive_g: '-0.69' is out of range"),
        ("median_extensive_g", "extensive", "no column 'median_extensive_g'"),
        ("0.9,0.4", "0.9,0", "row 3, beta: '0' is no dispersion"),
    ],
)
def test_faulty_bridges_are_refused(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(BRIDGES.replace(old, new))


@given(mutated(BRIDGES))
def test_mutated_bridges_are_read_or_refused(read, text):
    result_or_refusal(read, text)

import numpy as np
import pandas as pd
import pytest

from shakeway.aftermath.inspection import chances_of, inspection_list
from shakeway.aftermath.maps import equally_likely
from shakeway.damage.observed import States
from shakeway.damage.sampling import DamageSampler, Loads
from shakeway.damage.store import DamageMaps
from shakeway.study.damage import Damage
from support.earthquakes import bridges_at
from support.hazards import sites_along_equator

BRIDGES = bridges_at(sites_along_equator([0, 1, 2, 3]))


def test_the_order_is_by_chance_times_cost_and_leaves_out_the_inspected():
    blocks = [DamageMaps(np.array([[3, 4, 1, 4]])), DamageMaps(np.array([[3, 0, 0, 4]]))]
    chances = chances_of(blocks, np.array([2.0, 6.0]), 3, None)
    assert chances.closed.tolist() == [1, 0.25, 0, 1]
    assert chances.damaged.tolist() == [1, 0.25, 0.25, 1]
    assert chances.closed_range.tolist() == [2, 3]
    seen = States(np.array([3]), np.array([4]))
    costs = pd.DataFrame({"closure_delay_hours": [10.0, 100, 5000]}, [0, 1, 3])
    table = inspection_list(BRIDGES, np.ones(4), chances, seen, costs)
    assert table.bridge_id.tolist() == ["1", "0", "2", "3"]
    assert table.expected_delay_hours.tolist() == [25, 10, 0, 5000]
    assert table.rank_by_chance.fillna(0).tolist() == [2, 1, 3, 0]
    assert table.inspected_state.tolist() == ["", "", "", "complete"]
    assert inspection_list(BRIDGES, np.ones(4), chances, seen, None).bridge_id.iloc[0] == "0"


@pytest.mark.parametrize("basis", ["expected", "sampled"])
def test_inspected_bridges_hold_in_every_map_and_change_no_other(basis):
    loads, settings = Loads(np.zeros((300, 4), np.float32)), Damage(index={"basis": basis})
    free, held = (
        DamageMaps.joined(DamageSampler(BRIDGES, settings, None, seen).sample(loads, 1, 0))
        for seen in (None, States(np.array([2, 0]), np.array([0, 3])))
    )
    assert (held.state[:, [0, 2]] == [3, 0]).all()
    assert (held.damage_index[:, [0, 2]] == [0.75, 0]).all()
    np.testing.assert_array_equal(held.state[:, [1, 3]], free.state[:, [1, 3]])


def test_maps_are_drawn_as_often_as_their_rates_deserve():
    assert np.bincount(equally_likely(np.array([0.2, 0.6, 0.2]), 10)).tolist() == [2, 6, 2]

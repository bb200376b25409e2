"""Retrofits under one or two maps of shaking, against the sum over the bridges' states."""

import json

import numpy as np
import pytest
from scipy.stats import norm

from support.studies import shakeway, write_study

# 1000 trips take a road of 10 minutes over b1, or else one of 30 over b2.
NETWORK = {
    "links": "link_id,from_node,to_node,free_flow_min,capacity_veh_h\n"
    "1,A,B,10,1e9\n2,A,C,15,1e9\n3,C,B,15,1e9\n",
    "demand": "origin,destination,trips\nA,B,1000\n",
    "bridges": "bridge_id,lon,lat,vs30,median_extensive_g,beta\n"
    "b1,-122,37.5,400,0.5,0.6\nb2,-122.05,37.55,400,0.7,0.6\n",
    "bridge_links": "bridge_id,link_id\nb1,1\nb2,2\n",
}


def expected_delay(shaking, first_median):
    first, second = norm.cdf(np.log(np.divide.outer(shaking, [first_median, 0.7])).T / 0.6)
    return 0.01 * 1000 * first @ ((1 - second) * 20 + second * 230) / 60


@pytest.mark.parametrize("shaking", [[0.5], [0.5, 0.2]])
def test_every_map_counts_in_the_score(write, tmp_path, shaking):
    rows = "".join(f"m{level},F,7,0.01,{level},{level}\n" for level in shaking)
    study = write_study(
        tmp_path,
        hazard={
            "ready_made_maps": write("maps.csv", "map_id,source,magnitude,rate,b1,b2\n" + rows).name
        },
        network={key: write(f"{key}.csv", text).name for key, text in NETWORK.items()},
        damage={"per_map": 4001},
        retrofit={"budget": 1},
    )
    assert "hold for these maps" in shakeway("run", study, "--target", "retrofit", cwd=tmp_path)
    scores = json.loads((tmp_path / "results/small/retrofit/scores.json").read_text())["strategies"]
    before, after = expected_delay(shaking, 0.5), expected_delay(shaking, 1.0)
    assert scores["none"]["expected_delay_hours"] == pytest.approx(before, rel=0.12)
    assert scores["chosen"]["reduction"] == pytest.approx(1 - after / before, abs=0.06)

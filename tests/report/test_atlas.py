import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shakeway.assets.network.shapes import Shapes
from shakeway.report.atlas import Grades, Layer, Roads
from shakeway.report.page import render
from shakeway.report.views import Cartographer
from support.browser import evaluated

HOSTILE = "</script><img src=x onerror=alert(1)>"


def test_two_directions_share_a_line_and_it_shows_the_worse():
    start, end = (
        np.array([[0, 0], [1, 1], [1, 0], [np.nan, 0]]),
        np.array([[1, 1], [0, 0], [0, 1], [0, 0]]),
    )
    roads = Roads(Shapes.straight(start, end), ["there", "back", "across", "nowhere"], np.ones(4))
    most = dict(zip(roads.names, roads.most(np.array([1, 3, 2, 9])), strict=True))
    assert most == {"there": 3, "across": 2}


@given(st.lists(st.floats(0, 10), min_size=1))
def test_every_item_is_in_the_one_class_that_holds_it(values):
    bounds = [0, 1, 2.5, np.inf]
    layers = Grades.between(bounds[1:-1], "g", "abc").layers(
        Layer("", [], "", 1, ""), np.array(values)
    )
    for layer, low, high in zip(layers, bounds, bounds[1:], strict=False):
        assert layer.items == [i for i, value in enumerate(values) if low <= value < high]


@pytest.mark.parametrize("lon", [10.0, 179.99])
def test_a_name_stays_text_in_the_map_and_its_places_stay_together(tmp_path, lon):
    places = {"lon": [lon, (lon + 180.02) % 360 - 180], "lat": 0.0}
    bridges = pd.DataFrame({"bridge_id": ["a", "b"], "name": HOSTILE, **places, "rate_shut": 0.01})
    summary, tables = (
        {"name": "x", "synthetic": True, "conditional": False},
        {"bridge_risk": bridges},
    )
    page = render(
        [],
        summary=summary | {"estimated_demand": False},
        settings={"seed": 1, "provenance": {"versions": {}, "input_sha256": {}}},
        tables=tables,
        atlas=Cartographer(tables, summary, "shut", None, None).draw(None),
        **dict.fromkeys(("settings_text", "warnings", "grave_warnings", "accounts"), ""),
    )
    script = """
        const width = map.getBounds().getEast() - map.getBounds().getWest();
        map.panTo(atlas.shapes.bridges.points[1], { animate: false });
        clickMiddleOf(document.getElementById("canvas"));
        const popup = document.querySelector(".leaflet-popup-content").textContent;
        return { width, popup, images: document.images.length };
    """
    found = evaluated(page, script, tmp_path)
    assert found["popup"] == f"Bridge b, {HOSTILE}: once in 100 years"
    assert found["images"] == 0
    assert found["width"] < 0.1

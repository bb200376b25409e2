import json

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Transformer

from shakeway.errors import InputError
from shakeway.hazard.computed import compute_medians
from shakeway.hazard.distances import joyner_boore_km
from shakeway.hazard.rupture_layer import read_ruptures, study_ruptures
from shakeway.hazard.sites import read_sites
from shakeway.opensha.export import read_export
from shakeway.study.hazard import OpenSHA, Scenario
from support.hazards import KM_PER_DEGREE, sites_along_equator
from support.mutation import mutated, result_or_refusal

NORTHWARD = [[0, -0.5], [0, 0.5]]


def layer(*changes):
    geometry = {"type": "LineString", "coordinates": NORTHWARD}
    features = [
        {
            "type": "Feature",
            "geometry": geometry,
            "properties": {"mag": 7, "rate": 0.01, "rake": 90} | each,
        }
        for each in changes
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


@given(st.integers(0, 10**6), st.floats(-180, 180), st.floats(-75, 75))
def test_distances_equal_shapelys_in_a_projection_about_the_site(seed, lon, lat):
    random = np.random.default_rng(seed)
    angle = np.sort(random.uniform(0, 2 * np.pi, 9))
    star = random.normal(0, 15, 2) + random.uniform(5, 40, (9, 1)) * np.column_stack(
        [np.cos(angle), np.sin(angle)]
    )
    flat = [
        shapely.Polygon(star),
        shapely.Polygon(star[::-1]),
        shapely.LineString(star),
        shapely.multipoints(star),
    ]
    about = f"+proj=aeqd +lon_0={lon} +lat_0={lat} +R=6371000 +units=km"
    to_degrees = Transformer.from_crs(about, "+proj=longlat +R=6371000", always_xy=True)
    outlines = shapely.transform(flat, to_degrees.transform, interleaved=False)
    ours = joyner_boore_km(outlines, np.array([lon]), np.array([lat]))[:, 0]
    np.testing.assert_allclose(ours, shapely.distance(flat, shapely.Point(0, 0)), atol=2e-3)


def test_a_fault_dips_to_the_right_of_its_trace(write):
    sites = sites_along_equator([-5, 4, 25])
    scenario = Scenario(magnitude=7, rake=90, dip=45, top_km=2, bottom_km=12, trace=NORTHWARD)
    listed = write("r.geojson", layer({"dip": 45, "top_km": 2, "bottom_km": 12}))
    for ruptures in (study_ruptures([], scenario, 0), study_ruptures([listed], None, 0)):
        np.testing.assert_allclose(
            joyner_boore_km(ruptures.outline, sites.lon, sites.lat), [[5, 0, 15]], atol=1e-3
        )


def test_the_far_side_of_the_globe_is_not_inside_a_fault():
    box = np.array([shapely.box(-1, -1, 1, 1)])
    assert joyner_boore_km(box, np.array([180.0]), np.array([0.0]))[0, 0] > 178 * KM_PER_DEGREE


def test_the_rate_filter_says_what_it_leaves_out(write, caplog):
    caplog.set_level("INFO")
    path = write("r.geojson", layer({"rate": 1e-5}, {"rate": 9e-6}, {"rate": 0}))
    assert study_ruptures([path], None, 1e-5).ids.tolist() == ["0"]
    assert "2 of 3 ruptures" in caplog.text
    assert "9e-06 of 1.9e-05" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (layer({}, {"mag": 71}), "feature 2, mag: '71' is out of range"),
        (layer({}, {"rake": None}), "feature 2, rake: '' is empty"),
        (layer({"dip": 30}), "no column 'bottom_km'"),
        (layer({"rupture_id": 1}, {"rupture_id": 1}), "2 features have the id '1'"),
        (layer({}).replace("0.5]]", "95]]"), "off the globe"),
        (layer({})[:-9], "cut short"),
        (layer({}, {}).replace('"Feature"', '"feature"', 1), "feature 1: its type is 'feature'"),
    ],
)
def test_faulty_ruptures_are_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_ruptures([write("r.geojson", text)])


@given(mutated(layer({"dip": 45, "bottom_km": 12}, {})))
def test_a_mutated_layer_is_read_or_refused(write, text):
    result_or_refusal(read_ruptures, [write("r.geojson", text)])


def test_our_ba08_medians_match_openshas_for_ucerf2(data):
    sites = read_sites(data / "bay_area/tables/bridges.csv", are_bridges=True, needs_vs30=True)
    ruptures = read_ruptures([data / "opensha/ucerf2_ruptures.geojson.gz"])
    theirs = read_export(OpenSHA(folder=data / "opensha/bay_area"), sites, ["SA(1.0)"], 0)
    ours = compute_medians(ruptures, sites, "BA08", ["SA(1.0)"])
    near = joyner_boore_km(ruptures.outline, sites.lon, sites.lat) <= 200
    assert ruptures.ids.tolist() == theirs.ruptures.ids.tolist()
    assert near.sum() > 3e6
    assert np.abs(ours.ln_median - theirs.ln_median)[near].max() <= 0.02

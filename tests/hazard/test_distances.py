import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Transformer

from shakeway.assets.site_table import read_sites
from shakeway.assets.sites import Sites
from shakeway.hazard.medians import Medians
from shakeway.hazard.sources.distances import patch_rjb_km, rjb_km, rrup_km
from shakeway.hazard.sources.listed import patch_of
from shakeway.hazard.sources.patches import Patches
from shakeway.study.hazard import OpenSHA
from support.hazards import KM_PER_DEGREE, exported_medians, sites_along_equator
from support.sources import NORTHWARD, SQUARE, forecast_of, layer, motion_of

RUPTURE = {"mag": 7, "rate": 0.01, "rake": 90}


def sites_of(lon, lat):
    lon, lat = np.atleast_1d(lon, lat)
    return Sites(np.arange(len(lon)).astype(str), lon * 1.0, lat * 1.0, np.full(len(lon), 760.0))


@pytest.fixture(scope="module")
def ucerf2(data):
    return forecast_of(data / "opensha/ucerf2_ruptures.geojson.gz")


@given(st.integers(0, 10**6), st.floats(-180, 180), st.floats(-75, 75))
def test_rjb_equals_shapelys_in_a_projection_about_the_site(seed, lon, lat):
    random = np.random.default_rng(seed)
    angle = np.sort(random.uniform(0, 2 * np.pi, 9))
    rays = np.column_stack([np.cos(angle), np.sin(angle)])
    star = random.normal(0, 15, 2) + random.uniform(5, 40, (9, 1)) * rays
    flat = [
        shapely.Polygon(star),
        shapely.Polygon(star[::-1]),
        shapely.LineString(star),
        shapely.Point(star[0]),
    ]
    about = f"+proj=aeqd +lon_0={lon} +lat_0={lat} +R=6371000 +units=km"
    to_degrees = Transformer.from_crs(about, "+proj=longlat +R=6371000", always_xy=True)
    shapes = shapely.transform(flat, to_degrees.transform, interleaved=False)
    patches = Patches.joined([patch_of(shape, 90, 0, 10) for shape in shapes])
    ours = patch_rjb_km(patches, sites_of(lon, lat))[:, 0]
    np.testing.assert_allclose(ours, shapely.distance(flat, shapely.Point(0, 0)), atol=2e-3)


def test_a_fault_dips_to_the_right_of_its_trace(write):
    sites, depths = sites_along_equator([-5, 4, 25]), {"dip": 45, "top_km": 2, "bottom_km": 12}
    scenario = {"magnitude": 7, "rake": 90, "trace": NORTHWARD["coordinates"], **depths}
    listed = write("r.geojson", layer(RUPTURE | depths))
    for forecast in (forecast_of(scenario=scenario), forecast_of(listed)):
        np.testing.assert_allclose(rjb_km(forecast, sites), [[5, 0, 15]], atol=1e-3)
        # To the upper edge, straight onto the plane, and to the lower edge.
        by_hand = [np.hypot(5, 2), 6 / np.sqrt(2), np.hypot(15, 12)]
        np.testing.assert_allclose(rrup_km(forecast, sites), [by_hand], atol=2e-3)
        assert shapely.from_wkt(next(forecast.outlines())).bounds[2] == pytest.approx(0.0899)


def test_an_outline_alone_has_no_rrup(write):
    forecast = forecast_of(write("r.geojson", layer(RUPTURE, RUPTURE | {"geometry": SQUARE})))
    assert np.isnan(rrup_km(forecast, sites_of(1, 0))).ravel().tolist() == [False, True]


def test_a_site_in_line_with_an_edge_along_its_meridian_is_outside():
    for lon in np.linspace(-179, 179, 200):
        box = patch_of(shapely.box(lon, 40, lon + 0.2, 40.3), 90, 0, 0)
        km = patch_rjb_km(box, sites_of([lon, lon], [39.9, 40.4]))
        np.testing.assert_allclose(km, 0.1 * KM_PER_DEGREE, atol=1e-3)


def test_the_far_side_of_the_globe_is_not_inside_a_fault():
    box = patch_of(shapely.box(-1, -1, 1, 1), 90, 0, 0)
    assert patch_rjb_km(box, sites_of(180, 0))[0, 0] > 178 * KM_PER_DEGREE


@pytest.mark.parametrize(
    ("name", "distance"), [("rup_dist_jb_info", rjb_km), ("rup_dist_info", rrup_km)]
)
def test_distances_match_openshas_up_to_200_km(data, ucerf2, name, distance):
    lat, lon, _ = np.loadtxt(data / "opensha/small/sites.csv", delimiter=",").T
    table = pd.read_csv(data / f"opensha/small/csv/{name}.csv").to_numpy()
    ids = [f"{source:.0f}-{rupture:.0f}" for source, rupture in table[:, :2]]
    forecast = ucerf2.take(pd.Index(ucerf2.ids).get_indexer(ids))
    theirs, ours = table[:, 2:], distance(forecast, sites_of(lon, lat))
    is_dipping = np.char.startswith(list(forecast.outlines()), "POLYGON")
    assert (theirs[is_dipping] <= 200).sum() > 4000
    assert np.abs(ours - theirs)[theirs <= 200].max() <= 0.2


def test_our_ba08_medians_match_openshas_for_ucerf2(data, ucerf2):
    sites = read_sites(data / "bay_area/tables/bridges.csv", are_bridges=True, needs_vs30=True)
    theirs = exported_medians(OpenSHA(folder=data / "opensha/bay_area"), sites, ["SA(1.0)"], 0)
    ours, near = Medians.of(motion_of(ucerf2, sites)), rjb_km(ucerf2, sites) <= 200
    assert ucerf2.ids.tolist() == theirs.ruptures.ids.tolist()
    assert near.sum() > 3e6
    assert np.abs(ours.ln_median - theirs.ln_median)[near].max() <= 0.02

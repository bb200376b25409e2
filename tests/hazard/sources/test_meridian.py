"""A model that is moved east, until it lies across the 180th meridian, keeps its hazard."""

import json

import numpy as np
import pytest

from shakeway.assets.sites import Sites
from shakeway.hazard.exceedance import exact_hazard
from support.sources import GUTENBERG_RICHTER, forecast_of, layer, motion_of

PERIODS = np.array([200.0, 2000.0])
SITES = np.array([[-0.15, -17.0], [0.02, -16.9], [0.33, -17.2]])
TRACE = [[-0.3, -17.1], [-0.05, -17.0], [0.25, -17.05]]
NOTCHED = [[-0.2, -17.1], [0.1, -17.1], [0.1, -17], [-0.1, -17], [-0.1, -16.95], [0.1, -16.9]]
NOTCHED += [[-0.2, -16.85], [-0.2, -17.1]]
SOURCE = {"rake": 90, "dip": 50, "bottom_km": 15, **GUTENBERG_RICHTER}
RUPTURE = {"magnitude": 7, "annual_rate": 0.01, "rake": 90, "dip": 50, "bottom_km": 15}


def unmoved(lon):
    return lon


def beyond(lon):
    return lon + 180


def wrapped(lon):
    return (lon + 360) % 360 - 180


def moved(points, move):
    points = np.array(points, float)
    points[..., 0] = move(points[..., 0])
    return points.tolist()


def hazard(move, *paths, max_distance_km=8, **settings):
    lon, lat = np.transpose(moved(SITES, unmoved if move is unmoved else wrapped))
    sites = Sites(np.array(list("abc")), lon, lat, np.full(3, 500.0))
    forecast = forecast_of(*paths, sites=sites, max_distance_km=max_distance_km, **settings)
    return exact_hazard(motion_of(forecast, sites), PERIODS)


def shape(kind, points, move):
    return {"type": kind, "coordinates": moved(points, move)}


def nrml(move):
    def positions(points):
        return f"<posList>{' '.join(map(str, np.ravel(moved(points, move))))}</posList>"

    depths = "<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>15</lowerSeismoDepth>"
    common = """<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
    <incrementalMFD minMag="6" binWidth="0.5"><occurRates>0.02 0.01</occurRates></incrementalMFD>"""
    return f"""<nrml><sourceModel><simpleFaultSource id="f"><simpleFaultGeometry>
    {positions(TRACE)}<dip>50</dip>{depths}</simpleFaultGeometry>{common}<rake>90</rake>
    </simpleFaultSource><areaSource id="a"><areaGeometry>{positions(NOTCHED)}{depths}</areaGeometry>
    {common}<nodalPlaneDist><nodalPlane probability="1" strike="30" dip="50" rake="90"/>
    </nodalPlaneDist><hypoDepthDist><hypoDepth probability="1" depth="8"/></hypoDepthDist>
    </areaSource></sourceModel></nrml>"""


def sources(move):
    edges = {
        "upper_edge": json.dumps(moved(TRACE, move)),
        "lower_edge": json.dumps(moved(np.subtract(TRACE, [0, 0.1]), move)),
    }
    return layer(
        SOURCE | {"geometry": shape("LineString", TRACE, move), "dip_dir": "N"},
        SOURCE | {"geometry": shape("Polygon", [NOTCHED], move)},
        RUPTURE | {"geometry": shape("LineString", TRACE, move)},
        RUPTURE | {"geometry": shape("Polygon", [NOTCHED], move)},
        RUPTURE | {"geometry": shape("LineString", TRACE, move), **edges},
    )


@pytest.mark.parametrize(("model", "move"), [(nrml, wrapped), (nrml, beyond), (sources, wrapped)])
@pytest.mark.parametrize("ruptures", [{}, {"years": 5000}])
def test_a_model_across_the_meridian_keeps_its_hazard(write, model, move, ruptures):
    before = hazard(unmoved, write("before", model(unmoved)), ruptures=ruptures)
    after = hazard(move, write("after", model(move)), ruptures=ruptures)
    assert before.min() > 0
    np.testing.assert_allclose(after, before, rtol=1e-3)


def test_a_scenario_across_the_meridian_keeps_its_hazard():
    def of(move):
        scenario = {"magnitude": 7, "rake": 90, "dip": 40, "bottom_km": 15}
        return hazard(move, scenario=scenario | {"trace": moved(TRACE, move)})

    np.testing.assert_allclose(of(wrapped), of(unmoved), rtol=1e-3)


def test_shapes_that_are_cut_at_the_meridian_are_joined_again(write):
    def box(west, east):
        return [[[west, -17.1], [east, -17.1], [east, -16.9], [west, -16.9], [west, -17.1]]]

    lines = [[[179.8, -17], [180, -17]], [[-180, -17], [-179.7, -17]]]
    cut = layer(
        SOURCE | {"geometry": {"type": "MultiLineString", "coordinates": lines}},
        SOURCE | {"geometry": shape("MultiPolygon", [box(179.8, 180), box(-180, -179.8)], unmoved)},
    )
    whole = layer(
        SOURCE | {"geometry": shape("LineString", [[-0.2, -17], [0, -17], [0.3, -17]], unmoved)},
        SOURCE | {"geometry": shape("Polygon", box(-0.2, 0.2), unmoved)},
    )
    after = hazard(wrapped, write("cut", cut), max_distance_km=100)
    before = hazard(unmoved, write("whole", whole), max_distance_km=100)
    np.testing.assert_allclose(after, before, rtol=5e-3)


def test_a_fault_system_and_its_grid_across_the_meridian_keep_their_hazard(write):
    def of(move):
        section = {"index": 0, "name": "F", "dip": 50, "upper-depth": 0, "lower-depth": 14}
        files = {
            "sections.geojson": layer(section, geometry=shape("LineString", TRACE, move)),
            "ruptures.csv": "mag,rate,rake,indices\n7,0.005,90,0\n",
            "grid.csv": "lon,lat,ss_wt,r_wt,n_wt,6.05\n"
            + "".join(f"{move(lon)},-17,0.5,0.5,0,0.01\n" for lon in (-0.1, 0.1)),
        }
        paths = [write(f"{move.__name__}/{name}", text) for name, text in files.items()]
        return hazard(move, paths[0], background=True)

    np.testing.assert_allclose(of(wrapped), of(unmoved), rtol=1e-3)

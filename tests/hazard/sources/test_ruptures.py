import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shakeway.hazard.exceedance import chances, exact_hazard
from shakeway.hazard.sources.faults import Mesh
from shakeway.hazard.sources.scaling import wells_coppersmith
from support.data import reference
from support.fields import sites_at
from support.hazards import KM_PER_DEGREE
from support.sources import GUTENBERG_RICHTER, POINT, SQUARE, forecast_of, layer, motion_of

SOURCE = {"rake": 90, "dip": 40, "bottom_km": 15} | GUTENBERG_RICHTER
BENT = {"type": "LineString", "coordinates": [[0, -0.3], [0.05, 0], [0, 0.1], [0.1, 0.4]]}


def areas_km2(forecast):
    """Of ruptures that are single rectangles."""
    corners = forecast.patches.corners.reshape(-1, 4, 4) * [6371, 6371, 6371, 1]
    sides = np.linalg.norm(corners[:, [1, 3]] - corners[:, :1], axis=2)
    return sides.prod(axis=1)


def test_wells_and_coppersmith_match_openquake():
    for row in reference("wells_coppersmith").itertuples():
        regression = wells_coppersmith(row.quantity, row.mechanism)
        assert regression(row.mag) == pytest.approx(row.median, rel=1e-8)
        assert regression.sigma == row.sigma_log10


@pytest.mark.parametrize(("geometry", "within"), [({}, 0.03), ({"geometry": SQUARE}, 1e-3)])
def test_ruptures_have_their_area_and_stay_in_the_seismogenic_layer(write, geometry, within):
    path = write("s.geojson", layer(SOURCE | geometry))
    forecast = forecast_of(path, ruptures={"years": 3000, "mesh_km": 0.2})
    np.testing.assert_allclose(
        areas_km2(forecast), 10 ** (-3.99 + 0.98 * forecast.magnitude), rtol=within
    )
    depth = forecast.patches.corners[:, 3]
    assert depth.min() == pytest.approx(0, abs=1e-9)
    assert depth.max() == pytest.approx(15)


def test_areas_can_take_their_published_scatter(write):
    path = write("s.geojson", layer(SOURCE, geometry=POINT))
    for ruptures, within in (({}, 1e-3), ({"years": 1e5}, 0.03)):
        forecast = forecast_of(path, ruptures=ruptures | {"area_scatter": True})
        residual = np.log10(areas_km2(forecast)) + 3.99 - 0.98 * forecast.magnitude
        assert np.sqrt(np.average(residual**2, weights=forecast.rate)) == pytest.approx(
            0.26, rel=within
        )


@given(
    st.floats(1, 400),
    st.floats(1, 40),
    st.floats(0.1, 2e4),
    st.floats(0, 0.999),
    st.floats(0, 0.999),
)
def test_a_grown_rupture_lies_on_the_mesh_and_holds_its_nucleus(length, width, area, along, down):
    mesh, nucleus = Mesh.of(length, width, 1), np.array([[along, down]])
    size = mesh.grown(np.array([area]), 1.5)
    start = mesh.placed(size, nucleus, "anywhere")
    assert ((start >= 0) & (start + size <= mesh.cells)).all()
    assert (
        (start <= nucleus * mesh.cells + 1e-9) & (nucleus * mesh.cells <= start + size + 1e-9)
    ).all()
    cell = mesh.cell_km.prod()
    assert abs(size.prod() * cell - min(area, length * width)) <= size.max() * cell


def test_floating_ruptures_spread_evenly_along_the_fault(write):
    law = {"rake": 0, "bottom_km": 10, "magnitudes": "6.5", "rates": "1"}
    forecast = forecast_of(write("s.geojson", layer(law)), ruptures={"spacing_km": 1})
    ends = np.degrees(np.arcsin(forecast.patches.corners[:, 2])).reshape(-1, 4) * KM_PER_DEGREE
    length = 10 ** (-3.42 + 0.9 * 6.5) / 10
    assert len(forecast) == round(KM_PER_DEGREE) - round(length) + 1
    np.testing.assert_allclose(forecast.rate, 1 / len(forecast))
    np.testing.assert_allclose([ends.min(), ends.max()], np.array([-0.5, 0.5]) * KM_PER_DEGREE)


@pytest.mark.parametrize(
    ("source", "settings"),
    [
        (SOURCE | {"geometry": BENT}, {}),
        (SOURCE | {"geometry": BENT}, {"placement": "anywhere", "area_scatter": True}),
        (SOURCE | {"geometry": SQUARE}, {}),
        ({"mag": 7, "rate": 0.04, "rake": 0}, {}),
    ],
    ids=["fault", "fault, nucleating anywhere", "area", "listed"],
)
def test_a_long_catalogue_gives_the_enumerated_hazard_within_its_sampling_error(
    write, source, settings
):
    path, years, periods = write("s.geojson", layer(source)), 1e6, np.array([100, 475, 2475.0])
    sites = sites_at([[0, 0]] * 4)
    sites.lon[:], sites.lat[:] = [0.1, -0.1, 0.3, 1], [0, 0.45, 0.2, -0.5]
    fine = {"spacing_km": 1, "area_spacing_km": 3}
    levels = exact_hazard(motion_of(forecast_of(path, ruptures=settings | fine), sites), periods)
    catalogue = forecast_of(path, ruptures=settings | {"years": years})
    motion, events = motion_of(catalogue, sites).at(slice(None)), catalogue.rate * years
    for site in range(len(sites)):
        chance = chances(motion, (site, 0), levels[site, 0], None)
        error = np.sqrt(chance**2 @ events) / years
        assert (np.abs(chance @ catalogue.rate - 1 / periods) < 3.5 * error).all()
        assert (error * periods < 0.03).all()

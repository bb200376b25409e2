import shutil

import geopandas
import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import quad

from shakeway.base.errors import InputError
from shakeway.hazard.sources.distances import rjb_km
from support.hazards import KM_PER_DEGREE, sites_along_equator
from support.mutation import mutated, result_or_refusal
from support.sources import GUTENBERG_RICHTER, POINT, SQUARE, forecast_of, layer, ledger_of

RUPTURE = {"mag": 7, "rate": 0.01, "rake": 90}
FAULT = {"name": "F", "rake": 90, "dip": 30, "bottom_km": 10}
MIXED = layer(
    FAULT | GUTENBERG_RICHTER,
    FAULT | {"geometry": SQUARE, "magnitudes": "5.5 6", "rates": "0.02, 0.01"},
    FAULT | {"geometry": POINT, "recurrence": "characteristic", "mag": 6, "rate": 0.1},
    FAULT | RUPTURE,
)


def rate_above(forecast, magnitude):
    return forecast.rate[forecast.magnitude > magnitude].sum()


@pytest.mark.parametrize("geometry", [{}, {"geometry": SQUARE}, {"geometry": POINT}])
def test_gutenberg_richter_rates_follow_the_truncated_law(write, geometry):
    forecast = forecast_of(write("s.geojson", layer(FAULT | GUTENBERG_RICHTER | geometry)))
    for magnitude in (5.5, 6.3, 7.1):
        law = 10 ** (3 - 0.8 * magnitude) - 10 ** (3 - 0.8 * 7.2)
        assert rate_above(forecast, magnitude) == pytest.approx(law)


@pytest.mark.parametrize(
    "shape",
    [
        {"b_value": 1, "min_mag": 5, "max_mag": 7},
        {"mag": 7, "mag_sigma": 0.12},
        {"recurrence": "Youngs-Coppersmith", "b_value": 1, "min_mag": 5, "mag": 7},
        {"magnitudes": [6, 7], "rates": [10, 1]},
    ],
)
def test_a_slip_rate_is_released_as_moment(write, shape):
    forecast = forecast_of(write("s.geojson", layer(FAULT | shape | {"slip_rate_mm_yr": 4})))
    area_m2 = KM_PER_DEGREE * 20 * 1e6
    assert forecast.rate @ 10 ** (1.5 * forecast.magnitude + 9.05) == pytest.approx(
        3e10 * area_m2 * 0.004
    )


def test_youngs_and_coppersmiths_box_is_as_dense_as_one_unit_below_it(write):
    law = {"recurrence": "youngs_coppersmith", "b_value": 0.9, "min_mag": 5, "mag": 7.25, "rate": 1}
    forecast, density = (
        forecast_of(write("s.geojson", layer(FAULT | law))),
        lambda m: 10 ** (-0.9 * m),
    )
    box = 0.5 * density(6)
    assert rate_above(forecast, 7) == pytest.approx(box / (box + quad(density, 5, 7)[0]))


@pytest.mark.parametrize("name", ["s.gpkg", "s.shp", "s.fgb", "s.parquet", "s.zip", "s.gml"])
def test_any_gis_format_in_any_coordinate_system_gives_the_same_ruptures(write, tmp_path, name):
    plain = write("s.geojson", layer(FAULT | GUTENBERG_RICHTER))
    projected = geopandas.read_file(plain).to_crs(32631)
    (tmp_path / "in").mkdir()
    path = tmp_path / "in" / name.replace(".zip", ".shp")
    projected.to_parquet(path) if name.endswith("parquet") else projected.to_file(path)
    if name.endswith("zip"):
        path = tmp_path / shutil.make_archive(tmp_path / "s", "zip", path.parent)
    ours, theirs, sites = forecast_of(plain), forecast_of(path), sites_along_equator([-9, 30])
    np.testing.assert_allclose(theirs.rate, ours.rate)
    np.testing.assert_allclose(rjb_km(theirs, sites), rjb_km(ours, sites), atol=1e-3)


@pytest.mark.parametrize("kind", [RUPTURE, {"mag": 7, "slip_rate_mm_yr": 3}])
@pytest.mark.parametrize(
    ("stated", "side"),
    [
        ({}, 1),
        ({"dip_dir": "E"}, 1),
        ({"dip_dir": "W"}, -1),
        ({"dip_dir": "south-west"}, -1),
        ({"dip_direction": 270}, -1),
        ({"dip": None, "average_dip": "(30,25,45)", "dip_dir": "NW"}, -1),
        ({"dip": None, "average_dip": "(30,,)"}, 1),
    ],
)
def test_a_fault_dips_to_the_side_that_it_states(write, kind, stated, side):
    forecast = forecast_of(write("s.geojson", layer(FAULT | kind | stated)))
    km = rjb_km(forecast, sites_along_equator([side * 30, side * -30]))
    np.testing.assert_allclose(km[0], [30 - 10 * 3**0.5, 30], atol=0.02)


def test_a_dip_direction_along_the_trace_is_refused(write):
    with pytest.raises(InputError, match="feature 1, dip_dir: 'N' runs along the trace"):
        forecast_of(write("s.geojson", layer(FAULT | RUPTURE | {"dip_dir": "N"})))


@pytest.mark.parametrize(("rake", "is_warned"), [(90, True), (-60, True), (170, False)])
def test_a_fault_that_slips_up_or_down_needs_a_dip(write, caplog, rake, is_warned):
    forecast_of(write("s.geojson", layer(RUPTURE | {"name": "F", "rake": rake})))
    assert ("faults 'F' have no dip" in caplog.text) == is_warned


def test_each_filter_accounts_for_what_it_drops(write):
    far = {"geometry": {"type": "Point", "coordinates": [2, 0]}}
    changes = [{}, {"rate": 0}, {"rate": 9e-6}, {"mag": 5}, {"mag": 8, "rate": 0.002}, far]
    remote = FAULT | {
        "geometry": {"type": "Point", "coordinates": [40, 0]},
        "magnitudes": "6",
        "rates": "0.5",
    }
    path = write("r.geojson", layer(*(RUPTURE | each for each in changes), remote))
    ledger = ledger_of(path, min_rate=1e-5, min_magnitude=6, max_magnitude=7.5, max_distance_km=200)
    assert ledger.annual_rate.to_dict() == pytest.approx(
        {
            "read from r.geojson": 0.532009,
            "dropped for a rate of zero": 0,
            "dropped by max_distance_km": 0.51,
            "dropped by min_magnitude": 0.01,
            "dropped by max_magnitude": 0.002,
            "dropped by min_rate": 9e-6,
            "kept": 0.01,
        }
    )
    with pytest.raises(InputError, match=r"no rupture is left .*min_rate"):
        forecast_of(path, min_rate=1)


def test_the_distance_filter_keeps_just_the_ruptures_within_reach(write):
    path, sites = write("s.geojson", MIXED), sites_along_equator([-20, 75])
    everything = forecast_of(path)
    near = everything.ids[rjb_km(everything, sites).min(axis=1) <= 28]
    assert 0 < len(near) < len(everything)
    assert forecast_of(path, sites=sites, max_distance_km=28).ids.tolist() == near.tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (layer(RUPTURE, RUPTURE | {"mag": 71}), "feature 2, mag: '71' is out of range"),
        (layer(RUPTURE, RUPTURE | {"rake": None}), "feature 2, rake: '' is empty"),
        (layer(RUPTURE | {"dip": 30}), "no column 'bottom_km'"),
        (layer(*[RUPTURE | {"rupture_id": 1}] * 2), "2 features have the id '1'"),
        (layer(RUPTURE).replace("0.5]]", "95]]"), "off the globe"),
        (layer(RUPTURE)[:-9], "cut short"),
        (layer(RUPTURE).replace('"Feature"', '"feature"', 1), "feature 1: its type is 'feature'"),
        (layer(FAULT | GUTENBERG_RICHTER | {"rate": 1}), "level of its recurrence in one way"),
        (layer(FAULT | GUTENBERG_RICHTER | {"max_mag": 5}), "max_mag: '5' is out of range"),
        (layer(FAULT | {"recurrence": "poisson"}), "'poisson' is unknown"),
        (layer(FAULT | {"magnitudes": "6 7", "rates": "1"}), "2 magnitudes, but 1 rates"),
    ],
)
def test_faulty_features_are_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        forecast_of(write("r.geojson", text))


def test_too_many_ruptures_are_refused_before_they_are_made(write):
    with pytest.raises(InputError, match="the limit is 5,000,000"):
        forecast_of(write("s.geojson", MIXED), ruptures={"area_spacing_km": 0.001})


@given(mutated(MIXED))
def test_a_mutated_layer_is_read_or_refused(write, text):
    result_or_refusal(forecast_of, write("r.geojson", text))

"""The kinds of source in national models, against geometry that can be worked out by hand."""

import numpy as np
import pytest
from hypothesis import given

from shakeway.base.errors import InputError
from shakeway.base.geo import lon_lat
from shakeway.hazard.exceedance import exact_hazard
from shakeway.hazard.sources.distances import rjb_km
from support.hazards import sites_along_equator
from support.mutation import mutated, result_or_refusal
from support.nrml import (
    KM,
    LAW,
    LAYER,
    ORIENTED,
    fault,
    fault_geometry,
    group,
    line,
    model,
    one_magnitude,
    plane,
    point,
    rupture,
    scaling,
    tag,
)
from support.sources import forecast_of, ledger_of, motion_of

FINE = {"spacing_km": 1}
PERIODS = np.array([200.0, 2000.0])


def complex_fault(law, *middle):
    """30 km long and, without a bend, 20 km wide: it dips east at 53 degrees."""
    edges = [
        tag("faultTopEdge", line((0, -15, 0), (0, 15, 0))),
        *(tag("intermediateEdge", line((east, -15, z), (east, 15, z))) for east, z in middle),
        tag("faultBottomEdge", line((12, -15, 16), (12, 15, 16))),
    ]
    geometry = tag("complexFaultGeometry", *edges)
    return tag("complexFaultSource", geometry, scaling(), law, tag("rake", 90), id="c")


def kite_surface(*bottoms):
    norths = np.linspace(-15, 15, len(bottoms))
    profiles = (line((0, at, 0), (0, at, z)) for at, z in zip(norths, bottoms, strict=True))
    return tag("kiteSurface", *(tag("profile", each) for each in profiles))


def kite_fault(law, *bottoms):
    return tag("kiteFaultSource", kite_surface(*bottoms), scaling(), law, tag("rake", 0), id="k")


def listing(id_, *chances, **attributes):
    ruptures = [rupture(plane(-5, 5), probs_occur=each) for each in chances]
    return tag("nonParametricSeismicSource", *ruptures, id=id_, **attributes)


def depths(forecast):
    """Each rupture's top and bottom."""
    patches, first = forecast.patches, forecast.first_patch[:-1]
    return [
        each.reduceat(
            each.reduceat(patches.corners[:, 3], patches.first[:-1])[forecast.patch], first
        )
        for each in (np.minimum, np.maximum)
    ]


@pytest.fixture
def read(write):
    def forecast(*sources, years=50, **settings):
        path = write("m.xml", model(*sources, investigation_time=years))
        return forecast_of(path, **settings)

    return forecast


def test_a_rupture_floats_over_every_place_of_a_complex_fault(read):
    forecast = read(complex_fault(one_magnitude(np.log10(99.9) + 4)), ruptures=FINE)
    # OpenQuake's rule also keeps the first row of those that the bottom cuts short.
    assert forecast.rate == pytest.approx(np.full(21 * 12, 0.01 / (21 * 12)))
    top, bottom = depths(forecast)
    np.testing.assert_allclose(bottom - top, np.repeat([8] * 11 + [7.2], 21), atol=1e-4)
    np.testing.assert_allclose(forecast.hypocentre[:, 3], (top + bottom) / 2, atol=1e-4)


def test_a_rupture_that_is_larger_than_a_bent_fault_breaks_its_strips(read):
    forecast = read(complex_fault(one_magnitude(8), (0, 10)))
    assert forecast.patches.is_lower[forecast.patch].tolist()[:2] == [False, True]
    np.testing.assert_allclose(
        rjb_km(forecast, sites_along_equator([-3, 6, 20])), [[3, 0, 8]], atol=0.1
    )


@pytest.mark.parametrize(
    "source", [complex_fault(LAW, (0, 10)), kite_fault(one_magnitude(6), 20, 20, 12)]
)
def test_a_catalogue_and_wide_steps_give_the_hazard_of_every_place(read, source):
    sites = sites_along_equator([-10, 8, 30])

    def hazard(**ruptures):
        return exact_hazard(motion_of(read(source, ruptures=ruptures), sites), PERIODS)

    np.testing.assert_allclose(hazard(spacing_km=4), hazard(**FINE), rtol=0.03)
    np.testing.assert_allclose(hazard(years=1e6, mesh_km=2), hazard(**FINE), rtol=0.06)


def test_a_kites_ruptures_keep_off_its_missing_part(read):
    forecast = read(kite_fault(one_magnitude(6), 20, 20, 12), ruptures=FINE)
    is_north = lon_lat(forecast.hypocentre)[1] > -4.9 * KM
    bottom = depths(forecast)[1]
    assert (bottom[is_north].max(), bottom[~is_north].max()) == pytest.approx((12, 20))
    assert forecast.rate.sum() == pytest.approx(0.01)


def test_the_rate_that_fits_nowhere_on_a_kite_is_told(write, caplog):
    path = write("m.xml", model(kite_fault(one_magnitude("6 7", "0.01 0.002"), 20, 20)))
    rates = ledger_of(path).annual_rate
    assert rates["dropped as too large for their kite fault"] == pytest.approx(0.002)
    assert "0.002 earthquakes a year fit nowhere" in caplog.text


def test_a_multi_point_source_is_its_points(read):
    laws = tag("magnitudes", "6 6.5 7"), tag("occurRates", "0.02 0.01 0.005"), tag("lengths", "2 1")
    geometry = tag("multiPointGeometry", line((0, 0), (30, 0)), LAYER)
    law = tag("multiMFD", *laws, kind="arbitraryMFD", size=2)
    many = read(tag("multiPointSource", geometry, scaling(), law, ORIENTED, id="m"))
    each = read(
        point("a", 0, one_magnitude("6 6.5", "0.02 0.01")), point("b", 30, one_magnitude(7, 0.005))
    )
    np.testing.assert_allclose(many.rate, each.rate)
    np.testing.assert_allclose(many.patches.corners, each.patches.corners)


def test_hypocentres_repeat_a_rupture_with_their_weights(read):
    places = [tag("hypo", alongStrike=0.5, downDip=y, weight=w) for y, w in ((0.25, 0.4), (1, 0.6))]
    slips = tag("slipList", tag("slip", 90, weight=1))
    forecast = read(fault("f", tag("hypoList", *places), slips, law=one_magnitude(8)))
    assert forecast.hypocentre[:, 3] == pytest.approx([5, 20])
    assert forecast.rate == pytest.approx([0.004, 0.006])


def test_a_multi_fault_source_takes_its_sections_by_id(write):
    sections = (
        tag("section", plane(20, 30), id="north"),
        tag("section", kite_surface(9, 12), id="7"),
    )
    geometry = write("g.xml", tag("nrml", tag("geometryModel", *sections)))
    ruptures = [
        tag(
            "multiPlanesRupture",
            tag("magnitude", 7),
            tag("rake", 0),
            tag("sectionIndexes", indexes=ids),
            probs_occur="0.9 0.1",
        )
        for ids in ("north", "7, north")
    ]
    sources = write(
        "m.xml", model(tag("multiFaultSource", *ruptures, id="m"), investigation_time=10)
    )
    forecast = forecast_of(sources, geometry)
    assert forecast.rate == pytest.approx([0.01, 0.01])
    np.testing.assert_allclose(rjb_km(forecast, sites_along_equator([0])), [[20], [0]], atol=1e-3)
    with pytest.raises(InputError, match=r"names the section 'north', which is unknown. List the"):
        forecast_of(sources)


@pytest.mark.parametrize(
    ("sources", "attributes", "rates"),
    [
        (
            [listing("a", "0.5 0.5", "0 1", rup_weights="0.2 0.8")],
            {"rup_interdep": "mutex", "grp_probability": 0.5},
            [0.001, 0.008],
        ),
        ([listing("a", "0.5 0.5")], {"grp_probability": 0.5}, [0.01]),
        (
            [listing("a", "0 1"), listing("b", "0 1")],
            {
                "src_interdep": "mutex",
                "srcs_weights": "0.3 0.7",
                "cluster": "true",
                "occurrence_rate": 0.01,
            },
            [0.003, 0.007],
        ),
        (
            [fault(id_, law=one_magnitude(8)) for id_ in "ab"],
            {"src_interdep": "mutex", "srcs_weights": "0.3 0.7"},
            [0.003, 0.007],
        ),
    ],
)
def test_groups_give_mean_rates(read, sources, attributes, rates):
    assert read(group(*sources, **attributes)).rate == pytest.approx(rates)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (group(point("p"), cluster="true", occurrence_rate=1), "of a cluster happen together"),
        (group(point("p"), src_interdep="mutex", srcs_weights="0.5 0.5"), "2 srcs_weights for 1"),
        (group(point("p"), odds="2"), 'odds="2" of <sourceGroup> is not understood'),
        (listing("a"), "those in an HDF5 file cannot be read"),
        (listing("a", "0.5 0.4"), "probs_occur that add up to 0.9"),
        (
            complex_fault(LAW).replace(
                line((0, -15, 0), (0, 15, 0)), line((0, 15, 0), (0, -15, 0))
            ),
            "opposite ways",
        ),
    ],
)
def test_what_would_be_misread_is_refused(read, source, message):
    with pytest.raises(InputError, match=message):
        read(source)


@pytest.mark.parametrize(
    ("text", "rjb"),
    [
        (rupture(plane(3, 9)), 5),
        (rupture(plane(30, 40), plane(3, 9), kind="multiPlanesRupture"), 5),
        (rupture(fault_geometry(45), kind="simpleFaultRupture"), 0),
    ],
)
def test_a_scenario_can_be_a_ruptures_file(write, text, rjb):
    forecast = forecast_of(scenario={"file": write("r.xml", tag("nrml", text)), "rate": 0.02})
    assert (forecast.magnitude, forecast.rate, forecast.hypocentre[:, 3]) == (6.5, 0.02, 7)
    assert rjb_km(forecast, sites_along_equator([4])) == pytest.approx(rjb, abs=1e-3)


def test_an_area_as_large_as_a_country_gives_only_the_ruptures_nearby(write):
    def area(km):
        corners = line((-km, -km), (km, -km), (km, km), (-km, km))
        geometry, law = tag("areaGeometry", corners, LAYER), one_magnitude(6, 1e-6 * km**2)
        return write("m.xml", model(tag("areaSource", geometry, scaling(), law, ORIENTED, id="a")))

    ledger = ledger_of(area(1000), max_distance_km=100)
    assert ledger.ruptures["read from m.xml"] < 1.2 * 2 * np.pi * 100**2 / 10**2
    assert ledger.annual_rate.iloc[1:].sum() == pytest.approx(1)
    sites = sites_along_equator([0])
    full, coarse = (forecast_of(area(100), ruptures={"detail_km": km}) for km in (None, 30))
    assert len(coarse) < 0.6 * len(full)
    np.testing.assert_allclose(
        *(exact_hazard(motion_of(each, sites), PERIODS) for each in (coarse, full)), rtol=0.01
    )


@given(
    mutated(
        model(
            complex_fault(one_magnitude(6.5)),
            kite_fault(one_magnitude(6), 20, 12),
            group(listing("a", "0.5 0.5"), src_interdep="mutex", srcs_weights=1),
            investigation_time=1,
        )
    )
)
def test_a_mutated_model_is_read_or_refused(write, text):
    result_or_refusal(forecast_of, write("m.xml", text))

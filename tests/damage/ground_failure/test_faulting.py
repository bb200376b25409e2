import numpy as np
import pytest
import shapely
from scipy.special import expit
from scipy.stats import gamma, norm

from shakeway.damage.ground_failure import fault_models
from shakeway.damage.ground_failure.faulting import FaultSampler
from shakeway.study.ground import GroundFailure
from support.data import reference
from support.hazards import KM_PER_DEGREE, sites_along_equator
from support.sources import forecast_of, layer

MECHANISMS = {"youngs03": "normal", "moss_ross11": "reverse"}
# It runs north, and crosses the equator a fifth of the way along.
TRACE = [[0, -0.1], [0, 0.4]]
MANY = 40_000


def sampled(forecast, km, roads=(), **settings):
    failure = GroundFailure(hazards="fault_displacement", **settings)
    sampler = FaultSampler(forecast, sites_along_equator(km), np.array(roads, object), failure)
    return sampler.sample(np.arange(MANY) % len(forecast), np.random.default_rng(1)).toarray()


def scenario(rake, **more):
    return forecast_of(
        scenario={"magnitude": 7, "rake": rake, "trace": TRACE, "bottom_km": 12, **more}
    )


def test_principal_displacement_matches_fdhpy():
    deviate = np.linspace(-7, 7, 1401)
    for row in reference("fault_displacement_principal").itertuples():
        x = np.array(min(row.x_over_l, 1 - row.x_over_l))
        if mechanism := MECHANISMS.get(row.model):
            average, (shape, scale) = (
                fault_models.average_displacement(mechanism),
                fault_models.gamma_of_ratio(mechanism, x),
            )
            ours = [np.log10(average(row.mag)), average.sigma, shape, scale]
            assert ours == pytest.approx(
                [row.mu, row.sigma, row.gamma_shape, row.gamma_scale], abs=1e-8
            )
            chance = (
                gamma.sf(row.d_m / average(row.mag, deviate), shape, scale=scale)
                @ norm.pdf(deviate)
                / 100
            )
        else:
            mean, sigma = fault_models.petersen_principal(row.model.partition("_")[2], row.mag, x)
            assert [mean, sigma] == pytest.approx([row.mu, row.sigma], abs=1e-8)
            chance = norm.sf(np.log(100 * row.d_m), mean, sigma)
        assert chance == pytest.approx(row.p_exceed, abs=1e-4)


@pytest.mark.parametrize(
    ("model", "rake", "logit"),
    [
        ("youngs03", -90, -16.02 + 2.685 * 7.5),
        ("moss_ross11", 90, -7.3 + 1.03 * 7.5),
        ("petersen11_elliptical", 0, -12.51 + 2.053 * 7.5),
    ],
)
def test_a_site_on_the_trace_and_a_road_across_it_move_as_often_as_fdhpy_says(model, rake, logit):
    rows = reference("fault_displacement_principal").query(
        "model == @model and mag == 7.5 and x_over_l == 0.8"
    )
    across, beside = (shapely.LineString([(start, 0), (0.3, 0)]) for start in (-0.1, 0.2))
    metres = sampled(
        scenario(rake, magnitude=7.5, dip=60), [0.01, 5], [across, beside], distributed=False
    )
    assert len(rows) >= 5
    assert not metres[:, [1, 3]].any()
    for element in (0, 2):
        exceeding = (metres[:, element, None] > rows.d_m.to_numpy()).mean(axis=0)
        np.testing.assert_allclose(exceeding, expit(logit) * rows.p_exceed, atol=0.008)


def test_normalised_forms_share_the_earthquakes_average_displacement():
    metres = sampled(scenario(0), [0, 0.001], strike_slip_form="bilinear_normalised")
    ln = np.log(metres[metres[:, 0] > 0])
    own, shared = 1.2962**2, (0.28 * np.log(10)) ** 2
    assert ln.mean() == pytest.approx(
        np.log(10) * (-6.32 + 0.9 * 7) + 8.2525 * 0.2 - 2.301, abs=0.02
    )
    np.testing.assert_allclose(np.cov(ln.T), own * np.eye(2) + shared, atol=0.05)


def test_distributed_displacement_favours_the_hanging_wall_of_a_normal_fault():
    moved = sampled(scenario(-90, dip=50), [-2, 2, 30])
    expected = expit(-16.02 + 2.685 * 7) * expit(
        2.06 + (-4.62 + 0.826 + np.array([0, 0.682])) * np.log(5.32)
    )
    np.testing.assert_allclose((moved > 0).mean(axis=0), [*expected, 0], atol=0.003)
    mean = (
        10 ** (-5.9 + 0.89 * 7)
        * np.exp((0.38 * np.log(10)) ** 2 / 2)
        * 2.5
        * 0.35
        * np.exp(-0.182)
        / 5.535
    )
    assert moved[moved[:, 1] > 0, 1].mean() == pytest.approx(mean, rel=0.1)


def test_distributed_displacement_beside_a_strike_slip_fault_and_none_for_a_reverse_one():
    moved = sampled(scenario(0), [0.05, -0.5, 2.1])
    chance = [(0.90173 + 0.18523) / 2, np.exp(-1.0114 * np.log(500) + 2.5572), 0]
    np.testing.assert_allclose(
        (moved > 0).mean(axis=0), expit(-12.51 + 2.053 * 7) * np.array(chance), atol=0.007
    )
    assert np.log(100 * moved[moved[:, 0] > 0, 0]).mean() == pytest.approx(
        1.4016 * 7 - 0.1671 * np.log(50) - 6.7991, abs=0.03
    )
    assert not sampled(scenario(90), [0.05]).any()


def test_geometry_decides_for_a_blind_fault_and_for_floating_ruptures(write):
    assert not sampled(scenario(0, top_km=3), [0]).any()
    law = {"rake": 0, "bottom_km": 20, "magnitudes": "6", "rates": "1"}
    forecast = forecast_of(write("s.geojson", layer(law)), ruptures={"spacing_km": 1})
    corners = forecast.patches.corners.reshape(-1, 4, 4)
    passes = (corners[:, 0, 3] == 0) & (corners[:, 0, 2] < 0) & (corners[:, 1, 2] > 0)
    assert passes.any()
    np.testing.assert_array_equal(
        sampled(forecast, [0], distributed=False)[: len(forecast), 0] > 0, passes
    )


def test_the_trace_of_a_fault_that_starts_below_the_ground_lies_up_its_dip():
    moved = sampled(scenario(90, dip=45, top_km=1), [-1, 0])
    assert (moved > 0).any(axis=0).tolist() == [True, False]


def test_an_outline_is_said_to_have_no_displacement(write, caplog):
    box = shapely.geometry.mapping(shapely.box(-1, -1, 1 / KM_PER_DEGREE, 1))
    assert not sampled(
        forecast_of(write("r.geojson", layer({"mag": 8, "rate": 1, "rake": 0}, geometry=box))), [1]
    ).any()
    assert "fault displacement cannot be had" in caplog.text

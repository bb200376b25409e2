import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.stats import norm

from shakeway.hazard.analysis import HazardAnalysis
from shakeway.hazard.exceedance import chances, exact_hazard, weighted_chances
from support.hazards import PERIODS, medians_of

SIGMA = np.hypot(0.3, 0.5)


def test_one_rupture_gives_the_lognormal_quantile():
    curve = exact_hazard(medians_of([[-1]], [0.01]), PERIODS)[0, 0]
    possible = PERIODS > 100
    np.testing.assert_allclose(
        np.log(curve[possible]), norm.isf(100 / PERIODS[possible], -1, SIGMA), atol=1e-4
    )
    assert not curve[~possible].any()


@given(st.integers(0, 10**6))
def test_the_curve_is_the_root_of_the_summed_rates(seed):
    random = np.random.default_rng(seed)
    means, rates = (
        random.uniform(-5, 0, 12),
        10 ** random.uniform(-5, -1.5, 12) + np.eye(12)[0] * 0.03,
    )
    curve = exact_hazard(medians_of(means[:, None], rates), PERIODS)[0, 0]
    roots = [
        brentq(lambda y, t=t: rates @ norm.sf(y, means, SIGMA) - 1 / t, -15, 9)
        for t in PERIODS[::7]
    ]
    # The curve is interpolated: over 3000 seeds the error is 0.01% as a rule, and 0.35% at worst.
    np.testing.assert_allclose(np.log(curve[::7]), roots, atol=4e-3)


def test_a_rupture_beyond_reach_adds_nothing():
    both = exact_hazard(medians_of([[-1, np.nan], [np.nan, np.nan]], [0.1, 0.1]), PERIODS)
    np.testing.assert_array_equal(both[0], exact_hazard(medians_of([[-1]], [0.1]), PERIODS)[0])
    assert not both[1].any()


def test_importance_follows_its_formula():
    means, rates = np.array([[-1, -3], [-2, -0.5], [-6, -6]]), np.array([0.02, 0.01, 0.3])
    medians = medians_of(means, rates)
    exact, few = HazardAnalysis(medians, PERIODS).run(), slice(None, None, 7)
    chance = norm.sf(np.log(exact.intensity[None, :, 0, few]), means[..., None], SIGMA).mean(axis=1)
    np.testing.assert_allclose(exact.severity, np.sqrt(chance @ PERIODS[few]), rtol=1e-4, atol=1e-6)


def test_weighted_chances_are_those_of_the_normal_law_and_zero_out_of_reach():
    means, levels, weights = np.array([-1, np.nan, -9, 7]), np.array([0, 0.2, 1]), np.arange(1.0, 4)
    motion = medians_of(means[:, None], np.ones(4)).at(slice(None))
    with np.errstate(divide="ignore"):
        expected = np.nan_to_num(norm.sf(np.log(levels)[:, None], means, SIGMA))
    np.testing.assert_allclose(chances(motion, (0, 0), levels, None), expected, atol=1e-6)
    ours = weighted_chances(motion, (0, 0), levels, weights, None)
    np.testing.assert_allclose(ours, weights @ expected, atol=1e-5)

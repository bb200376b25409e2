import numpy as np
import pytest

from shakeway.base.curves import rates_of_reaching
from shakeway.base.metrics import DAMAGE
from shakeway.selection.all_sites import select_for_all_sites
from shakeway.selection.baseline import Baseline
from shakeway.selection.checks import Checks
from shakeway.selection.grid import select_by_program
from shakeway.selection.ladders import Gram, Ladder, curves_of
from shakeway.selection.program import draw_candidates
from shakeway.selection.proxy import choose_proxy, screening_maps
from shakeway.selection.scores import errors_of
from shakeway.selection.subset import Subset
from shakeway.study.selection import GridPoint
from support.hazards import PERIODS, example_medians, stored_maps


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    medians, sites = example_medians()
    plan, store, hazard = stored_maps(tmp_path_factory.mktemp("maps") / "m.nc", medians, sites)
    proxy = np.exp(store.at_sites(slice(None), 0)).mean(axis=1, dtype=float) ** 2
    return Baseline(store, plan, hazard, {DAMAGE: proxy}, DAMAGE), sites


def point(**changes):
    usual = {"method": "milp", "sites": 4, "return_periods": 6, "candidates": "one_per_rupture"}
    return GridPoint(**(usual | {"alpha": 0, "max_maps": 40, "node_limit": 1} | changes))


def test_the_program_meets_the_hazard_at_its_own_sites(study):
    baseline, sites = study
    subset = select_by_program(baseline, sites, point(return_periods=8, candidates=1752), seed=1)
    assert (subset.status, len(subset.sites)) == ("optimal", 4)
    for site in subset.sites:
        shaking = np.exp(baseline.store.take(subset.maps)[:, site, 0])
        reached = rates_of_reaching(shaking, subset.rates, baseline.hazard.intensity[site, 0, ::7])
        np.testing.assert_allclose(reached, 1 / PERIODS[::7], rtol=1e-5)


@pytest.mark.parametrize("method", ["milp", "relaxed"])
def test_the_proxy_term_improves_the_proxys_curve(study, method):
    baseline, sites = study
    without, with_term = (
        errors_of(
            select_by_program(
                baseline,
                sites,
                point(method=method, alpha=alpha, return_periods=12, max_maps=60),
                1,
            ),
            baseline,
            None,
            None,
        )
        for alpha in (0, 0.56)
    )
    assert with_term["mpmce_proxy"] < without["mpmce_proxy"]


def test_all_sites_beats_the_program_and_can_start_it(study):
    baseline, sites = study
    ours = select_for_all_sites(baseline, 40, seed=1)
    theirs = select_by_program(baseline, sites, point(alpha=0.56), seed=1)
    ours_errors, their_errors = (errors_of(each, baseline, None, None) for each in (ours, theirs))
    assert len(ours.maps) == 40
    assert ours_errors["mhce"] < 0.7 * their_errors["mhce"]
    assert ours_errors["mpmce_proxy"] < their_errors["mpmce_proxy"]
    unimproved = select_by_program(baseline, sites, point(node_limit=0), seed=1, start=ours)
    assert set(unimproved.maps) <= set(ours.maps)
    assert len(unimproved.maps) > 20


def test_the_gram_matrix_is_that_of_the_explicit_rows(study):
    baseline, _ = study
    gram, rows, target = Gram(baseline, 50, np.random.default_rng(1)), [], []
    for values, curve, periods, weight in curves_of(baseline):
        ladder = Ladder.of(values, baseline.plan.rate, curve, periods, weight)
        reaches = np.sqrt(ladder.weight)[:, None] * (values >= ladder.level[:, None])
        rows.append(reaches[:, gram.maps])
        target.append(reaches @ baseline.plan.rate)
    matrix = np.vstack(rows)
    np.testing.assert_allclose(
        [gram.column(each) for each in range(50)], matrix.T @ matrix, rtol=1e-5
    )
    np.testing.assert_allclose(gram.with_target, matrix.T @ np.concatenate(target), rtol=1e-6)


def test_errors_follow_their_definitions(study):
    baseline, _ = study
    everything = Subset(np.arange(len(baseline.plan)), baseline.plan.rate)
    errors = errors_of(everything, baseline, exact=baseline.hazard.intensity / 1.25, second=None)
    assert (errors["mhce"], errors["mpmce_proxy"], errors["mpmce_target"]) == (0, 0, None)
    assert errors["mhce_exact"] == pytest.approx(0.25)


def test_the_checks_agree_with_counts_made_directly(study):
    baseline, sites = study
    subset = select_for_all_sites(baseline, 20, seed=1)
    checks, plan = Checks(baseline, [subset], sites, seed=1), baseline.plan
    magnitude, source = (
        plan.magnitude[plan.rupture[subset.maps]],
        plan.source[plan.rupture[subset.maps]],
    )
    ours = "method == 'all_sites'"
    assert checks.magnitudes().query(ours + " and magnitude == 7").rate.item() == pytest.approx(
        subset.rates[magnitude >= 7].sum()
    )
    share = checks.sources().query(ours + " and source == 'San Andreas'").rate_share.item()
    assert share == pytest.approx(subset.rates[source == "San Andreas"].sum() / subset.rates.sum())
    assert checks.site_errors().mhce.mean() == pytest.approx(
        errors_of(subset, baseline, None, None)["mhce"]
    )
    joint = checks.two_sites().query(ours).iloc[14]
    a, b = (
        np.exp(baseline.store.take(subset.maps)[:, sites.ids == site, 0]).ravel()
        for site in (joint.site_a, joint.site_b)
    )
    assert joint.rate == pytest.approx(
        subset.rates[(a >= joint.intensity_a) & (b >= joint.intensity_b)].sum()
    )
    assert joint.source_a != joint.source_b


def test_candidates_go_round_the_ruptures(study):
    plan = study[0].plan
    assert set(np.bincount(plan.rupture[draw_candidates(plan, None, 1)])) == {1}
    assert set(np.bincount(plan.rupture[draw_candidates(plan, 500, 1)])) == {1, 2}


def test_the_proxy_is_the_candidate_that_ranks_maps_most_like_travel_time():
    time = np.array([1, 2, 3, 4, 900.0])
    candidates = {DAMAGE: np.array([2, 1, 4, 3, 50.0]), "flat": np.zeros(5), "flow": np.arange(5.0)}
    assert choose_proxy(candidates, time, "auto").chosen == "flow"
    assert choose_proxy(candidates, time, "flat").chosen == "flat"
    assert choose_proxy(candidates, np.zeros(5), "auto").chosen == DAMAGE


def test_screening_takes_distinct_damaging_maps_from_mild_to_rare():
    damage = np.concatenate([np.zeros(500), np.arange(1.0, 1001)])
    maps = screening_maps(damage, np.full(1500, 1e-4), 2500, 50)
    assert (len(set(maps)), damage[maps].min()) == (50, 1)
    assert damage[maps].max() >= 998

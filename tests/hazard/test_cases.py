"""Small synthetic source models, against what OpenQuake 3.26.2 computes from them."""

import numpy as np
import pandas as pd
import pytest

from shakeway.base.errors import InputError
from shakeway.hazard.exceedance import chances
from support.jobs import HAZARD_CASES, Computed, expected_of_case, job_of_case

# OpenQuake gives these as chances in 50 years, which are not mean rates.
BY_CHANCES = {"mutex_sources", "non_parametric"}
# Its models come with the extra `openquake`.
OF_EXTRA = {"stable"}
CASES = {path.parent.name for path in HAZARD_CASES.glob("*/case.json")}


@pytest.fixture
def computed(write):
    return lambda case: Computed(hazard={"job": write("job.ini", job_of_case(case))})


def assert_within(ours, theirs, share):
    is_given = theirs.notna()
    assert is_given.any()
    np.testing.assert_allclose(ours.ravel()[is_given], theirs[is_given], rtol=share)


@pytest.mark.parametrize("case", sorted(CASES - BY_CHANCES - OF_EXTRA - {"cluster"}))
def test_the_mean_and_each_branch_agree_with_openquake(computed, case):
    ours, theirs = computed(case), expected_of_case(case)
    assert_within(ours.mean(), theirs["mean"], 0.03)
    if (listed := HAZARD_CASES / case / "branches.csv").exists():
        weights = pd.read_csv(listed, index_col="branch")["weight"].to_dict()
        assert dict(zip(ours.branches.names, ours.branches.weights, strict=True)) == pytest.approx(
            weights
        )
        for name, view in zip(ours.branches.names, ours.views(), strict=False):
            assert_within(view, theirs[name], 0.03)


def exceeding(ours, case):
    """Each rupture's chance of exceeding OpenQuake's levels, and its rates for those."""
    theirs = pd.read_csv(HAZARD_CASES / case / "expected_rates.csv").query("mean > 1e-5")
    sites, measures = ours.sites.ids.tolist(), ours.study.hazard.measures
    rows = [
        chances(ours.motion, (sites.index(site), measures.index(measure)), np.array([level]), None)
        for site, measure, level in theirs[["site_id", "measure", "level_g"]].to_numpy()
    ]
    return np.vstack(rows), theirs["mean"]


def test_the_mean_rate_of_exclusive_sources_is_openquakes_chance_over_its_years(computed):
    ours = computed("mutex_sources")
    chance, theirs = exceeding(ours, "mutex_sources")
    np.testing.assert_allclose(chance @ ours.forecast.rate, -np.expm1(-50 * theirs) / 50, rtol=0.03)


def test_listed_chances_give_their_expected_number_and_openquakes_rare_shaking(computed):
    ours, theirs = computed("non_parametric"), expected_of_case("non_parametric")
    assert ours.forecast.rate * 50 == pytest.approx([0.25 + 2 * 0.05, 0.15])
    assert_within(ours.mean(), theirs["mean"].where(theirs["return_period"] > 100), 0.03)
    chance, rates = exceeding(ours, "non_parametric")
    first, second = chance.T
    never = np.polyval([0.05, 0.25, 0.7], 1 - first) * np.polyval([0.15, 0.85], 1 - second)
    np.testing.assert_allclose(-np.log(never) / 50, rates, rtol=0.03)


def test_a_cluster_is_refused_by_name(computed):
    with pytest.raises(InputError, match="source 'c:1': the ruptures of a cluster happen together"):
        computed("cluster")

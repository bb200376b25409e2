import numpy as np
import pytest

from shakeway.risk.branches import BranchRisk
from shakeway.shaking.maps.plan import plan_maps
from support.jobs import Computed
from support.sources import layer

SITES = {"grid": {"lon": 0, "lat": 0, "columns": 1, "rows": 1, "spacing_km": 1}}
YEARS = np.array([1000.0])


@pytest.fixture
def risk_under(write):
    """One earthquake in 100 years, whose metric is 10 plus a standard normal under any model."""

    def risk(*factors):
        rates = [{"name": f"x{x}", "weight": 1 / len(factors), "rate_factor": x} for x in factors]
        hazard = {
            "sources": write("f", layer({"magnitude": 7, "rate": 0.01, "rake": 0})),
            "logic_tree": {"sources": [{"name": "slip", "branches": rates}]},
            "model": {"BA08": 0.5, "ASB14": 0.5},
        }
        ours = Computed(sites=SITES, hazard=hazard)
        plan = plan_maps(ours.forecast, np.array([4000, 4000]), seed=1)
        values = 10 + np.random.default_rng(1).standard_normal(len(plan))
        return BranchRisk("metric", values, plan, ours.branches, YEARS, YEARS)

    return risk


def test_a_real_difference_is_beyond_sampling_and_noise_is_not(risk_under):
    options = risk_under(0.5, 2).sensitivity(np.zeros(1))
    assert options["branch_set"].tolist() == ["slip", "slip", "model", "model"]
    assert options["beyond_sampling"].tolist() == [True, True, False, False]
    # The normal's quantiles at 1 in 5 and 1 in 20, and at the mean rate's 1 in 12.5.
    truth = 10 + np.array([0.8416, 1.6449, 1.4051, 1.4051])
    assert options["value"].to_numpy() == pytest.approx(truth, abs=0.06)
    assert (options["sampling_upper"] - options["sampling_lower"]).between(0.04, 0.2).all()


def test_a_branch_without_earthquakes_has_no_risk(risk_under):
    rows = risk_under(0, 1).by_branch()
    assert (rows["sampling_upper"] > 0).tolist() == [False, False, True, True]

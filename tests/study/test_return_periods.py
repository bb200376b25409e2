import pytest

from shakeway.study.loading import load_study
from shakeway.study.sweep import variants_of
from shakeway.study.validation import validated


@pytest.fixture
def scenario(write):
    write("bridges.csv", "bridge_id,lon,lat,vs30,median_extensive_g,beta\na,0,0,400,1,0.6\n")
    return write(
        "study.yaml",
        "hazard: {scenario: {magnitude: 7, rake: 180, trace: [[0, 0], [0, 1]]}}\n"
        "network: {bridges: bridges.csv}\n",
    )


@pytest.mark.parametrize("longest", [20, 1000])
def test_the_end_that_a_scenario_leaves_out_is_its_own_and_is_recorded(scenario, longest):
    study = load_study([scenario], {"return_periods": {"longest": longest}})
    recorded = study.model_dump(mode="json", exclude_none=True)
    assert recorded["return_periods"] == {"shortest": 2, "longest": longest}
    assert validated(recorded, "").return_period_range == study.return_period_range


def test_a_variant_that_takes_a_forecasts_default_differs_from_its_scenario(scenario):
    sweep = {"grid": {"return_periods.shortest": [2, 50]}}
    study = load_study([scenario], {"return_periods": {"longest": 1000}, "sweep": sweep})
    assert [bool(variant.changes) for variant in variants_of(study)] == [False, True]

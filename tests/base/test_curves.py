import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from shakeway.base.curves import curve_of, mean_curve_error, rates_of_reaching
from shakeway.base.parallel import in_order


def test_a_curve_worked_by_hand():
    values, rates = np.array([1.0, 3.0, 2.0]), np.array([0.01, 0.001, 0.002])
    periods = np.array([50, 100, 400, 1000, 5000.0])
    assert curve_of(values, rates, periods).tolist() == [0, 1, 2, 3, 3]


def test_rates_that_add_up_to_the_target_reach_it_despite_round_off():
    assert curve_of(np.arange(10.0, 0, -1), np.full(10, 0.1), np.array([1.0])).tolist() == [1]


@given(st.lists(st.tuples(st.integers(1, 9), st.floats(1e-4, 0.1)), min_size=1), st.floats(1, 1e4))
def test_the_value_is_the_highest_that_is_reached_often_enough(maps, period):
    values, rates = np.array(maps).T
    reached = rates_of_reaching(values, rates, values)
    np.testing.assert_allclose(reached, [rates[values >= level].sum() for level in values])
    highest = max(values[reached * period >= 1 - 1e-9], default=0)
    assert curve_of(values, rates, np.array([period]))[0] == highest


def test_a_reference_of_zero_is_either_met_or_missed_wholly():
    assert mean_curve_error(np.array([0, 5, 3.0]), np.array([0, 0, 2.0])) == (0 + 1 + 0.5) / 3


def test_long_work_reports_its_progress_and_keeps_its_order(caplog, monkeypatch):
    monkeypatch.setattr("shakeway.base.parallel._SECONDS_BETWEEN_REPORTS", 0)
    caplog.set_level("INFO")
    assert list(in_order(lambda n: n * n, range(20), 2, "squares")) == [n * n for n in range(20)]
    assert "squares: 50% done" in caplog.text

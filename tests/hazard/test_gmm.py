import doctest

import numpy as np
import pytest

import shakeway
from shakeway.gmm import predict, prediction
from support.data import measure_name, reference


def test_ba08_matches_openquake():
    table = reference("gmm_ba08")
    for (imt, period, interpolated), rows in table.groupby(
        ["imt", "period", "interpolated"], dropna=False
    ):
        inputs = {"mag": rows.mag, "rake": rows.rake, "rjb": rows.rjb_km, "vs30": rows.vs30}
        ours = predict("BA08", measure_name(imt, period), **inputs)
        tolerance = 0.03 if interpolated else 1e-6
        np.testing.assert_allclose(
            ours, rows[["ln_median", "tau", "phi"]].T, rtol=0, atol=tolerance
        )


def test_arguments_broadcast_and_all_three_results_have_their_shape():
    results = predict("BA08", "sa(1)", mag=[[6], [7]], rake=0, rjb=[1, 10, 100], vs30=400)
    assert [each.shape for each in results] == [(2, 3)] * 3


@pytest.mark.parametrize(
    ("model", "measure", "rjb", "message"),
    [
        ("BA09", "PGA", 1, "not a ground-motion model"),
        ("BA08", "SA(11)", 1, "from 0.01 to 10 s"),
        ("BA08", "MMI", 1, "not an intensity measure"),
        ("BA08", "PGA", -1, "rjb is -1"),
    ],
)
def test_what_a_model_cannot_give_is_refused(model, measure, rjb, message):
    with pytest.raises(shakeway.InputError, match=message):
        predict(model, measure, mag=6, rake=0, rjb=rjb, vs30=400)


def test_the_documented_example_runs():
    assert doctest.testmod(prediction) == (0, 2)

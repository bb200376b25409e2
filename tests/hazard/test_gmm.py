import doctest

import numpy as np
import pytest

import shakeway
from shakeway.base.measures import parse_measure
from shakeway.gmm import predict
from shakeway.hazard.gmm import prediction
from shakeway.hazard.gmm.catalogue import model_named
from shakeway.hazard.gmm.model import Inputs
from shakeway.study.model_names import MODEL_FILES
from support.data import measure_name, reference

INPUTS = Inputs._fields


def reference_cases(file):
    """Each model and measure of a file's table: its name, measure, inputs and expected rows."""
    table = reference(f"gmm_{file.lower()}").rename(columns={"rjb_km": "rjb"})
    table = table.assign(model=table.get("model", file), interpolated=table.get("interpolated", 0))
    keys = ["model", "imt", "period", "interpolated"]
    has_named_regions = "region" in table and table.region.dtype.kind not in "if"
    for (model, imt, period, *_), rows in table.groupby(
        keys + ["region"] * has_named_regions, dropna=False
    ):
        given = {name: rows[name].to_numpy() for name in rows if name in INPUTS}
        given = {name: each for name, each in given.items() if rows[name].notna().any()}
        if has_named_regions:
            given["region"] = rows.region.iloc[0]
        yield model, measure_name(imt, period), given, rows


@pytest.mark.parametrize("file", MODEL_FILES)
def test_a_model_matches_openquake(file):
    for model, measure, given, rows in reference_cases(file):
        np.testing.assert_allclose(
            predict(model, measure, **given),
            rows[["ln_median", "tau", "phi"]].T,
            rtol=5e-7,
            atol=0.03 if rows.interpolated.any() else 1e-6,
            err_msg=f"{model}, {measure}",
        )


@pytest.mark.parametrize("file", MODEL_FILES)
def test_the_precision_of_a_study_and_the_stated_needs_are_enough(file):
    for name, measure, given, rows in reference_cases(file):
        model, region = model_named(name), given.get("region", "global")
        given["site_region"], region = (
            (0, region) if isinstance(region, str) else (region, "global")
        )
        needed = {key: given[key] for key in ("mag", *model.needs) if key in given}
        needed = {key: np.where(each == -999, np.nan, each) for key, each in needed.items()}
        arrays = {key: each.astype(model.precision) for key, each in needed.items()}
        ours = model.at(parse_measure(measure), Inputs(**arrays, region=region))
        assert ours[0].dtype == model.precision or "NSHMP" in name, name
        expected = rows[["ln_median", "tau", "phi"]].T
        tolerance = 0.03 if rows.interpolated.any() else 3e-5
        np.testing.assert_allclose(np.broadcast_arrays(*ours), expected, rtol=0, atol=tolerance)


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

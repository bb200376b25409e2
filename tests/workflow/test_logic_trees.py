"""A job with both trees, through the workflow, against OpenQuake and against its own maps."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

from shakeway.hazard.branches import Branches
from shakeway.shaking.maps.hazard import hazard_of
from shakeway.shaking.maps.plan import MapPlan
from shakeway.shaking.maps.store import MapStore
from support.jobs import CASE_PERIODS, HAZARD_CASES, expected_of_case, job_of_case
from support.studies import QUICK_SELECTION, edit, planned_rules, shakeway, write_study

CASE = "source_tree"
KEYS = ["site_id", "measure", "return_period"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """The bridges stand at the case's sites, and take their ground from its site model."""
    folder = tmp_path_factory.mktemp("trees")
    shutil.copytree(HAZARD_CASES / CASE, folder / "model")
    job = job_of_case(CASE).replace(f"{HAZARD_CASES / CASE}/", "")
    (folder / "model/job.ini").write_text(job, encoding="utf-8")
    sites = pd.read_csv(folder / "model/sites.csv").rename(columns={"site_id": "bridge_id"})
    bridges = sites[["bridge_id", "lon", "lat"]].assign(median_extensive_g=0.5, beta=0.6)
    bridges.to_csv(folder / "bridges.csv", index=False)
    hazard = {"job": "model/job.ini", "disaggregation": {"return_periods": CASE_PERIODS.tolist()}}
    study = write_study(
        folder,
        hazard=hazard,
        network={"bridges": "bridges.csv"},
        damage={"measure": "PGA"},
        maps={"total": 60_000},
        selection=QUICK_SELECTION,
    )
    shakeway("run", study, "--cores", "1", cwd=folder)
    return folder / "results/small"


@pytest.fixture(scope="module")
def exact(results):
    return pd.read_csv(results / "logic_tree/hazard_branches.csv", index_col=KEYS)


def test_the_mean_and_each_branch_are_openquakes(exact):
    theirs = expected_of_case(CASE).set_index(KEYS)
    np.testing.assert_allclose(exact[theirs.columns], theirs, rtol=0.005)


def test_the_maps_give_the_exact_hazard_of_the_mean_and_of_each_branch(results, exact):
    plan, store = (
        MapPlan.load(results / "work/plan.npz"),
        MapStore(sorted(results.glob("maps/*.nc"))),
    )
    branches = Branches.load(results / "work/branches.npz").of_ruptures(plan.rupture)
    maps = store.take(np.arange(len(plan)))
    factors = {"mean": 1, **{name: branches.factors(i) for i, name in enumerate(branches.names)}}
    for name, factor in factors.items():
        errors = hazard_of(maps, plan.rate * factor, CASE_PERIODS).ravel() / exact[name] - 1
        assert errors.abs().mean() < (0.015 if name == "mean" else 0.035), name


def test_the_risk_tells_the_branches_spread_from_the_sampling_error(results):
    def table(name):
        return pd.read_csv(results / f"{name}.csv").query("metric == 'bridges_damaged_pct'")

    spread, mean = table("logic_tree/risk_fractiles"), table("risk_curves")
    ours = spread[["mean", "sampling_lower", "sampling_upper"]]
    np.testing.assert_allclose(ours, mean[["baseline", "lower", "upper"]], rtol=1e-5)
    assert spread["mean"].between(spread["fractile_0.05"], spread["fractile_0.95"]).all()
    # Model b has less hazard than model a at every site.
    options = table("logic_tree/risk_sensitivity").query("return_period == 475")
    assert options["branch_set"].iloc[0] == "sm"
    assert options["value"].iloc[0] > options["value"].iloc[1]
    assert options["beyond_sampling"].iloc[0]
    told = json.loads((results / "logic_tree/risk.json").read_text(encoding="utf-8"))
    assert "The branch set 'sm' moves it most" in told["sentences"][2]


def test_a_change_in_a_file_that_only_the_tree_names_is_noticed(results):
    folder = results.parents[1]
    assert "read_forecast" not in planned_rules("study.yaml", cwd=folder)
    edit(folder / "model/model_b.xml", "<sourceModel ", "<sourceModel  ")
    assert "read_forecast" in planned_rules("study.yaml", cwd=folder)

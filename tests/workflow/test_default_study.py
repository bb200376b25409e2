"""The default study, run once through Snakemake itself and then examined."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from shakeway.study.loading import load_study
from support.data import ROOT
from support.studies import command, planned_rules, shakeway, summary_of

HAZARD_RULES = {
    "read_sites",
    "compute_medians",
    "integrate_hazard",
    "plan_maps",
    "simulate_maps",
    "count_hazard",
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The working directory, the study's results, and what the run printed."""
    folder = tmp_path_factory.mktemp("default study")
    printed = command("snakemake", "--snakefile", ROOT / "Snakefile", "--cores", 2, cwd=folder)
    return folder, folder / "results" / "schematic_bay_area", printed


def weighted_quantile(values, rates, period):
    table = pd.DataFrame({"value": values, "rate": rates}).sort_values("value", ascending=False)
    return table.value[table.rate.cumsum() >= (1 - 1e-8) / period].iloc[0]


def test_the_run_ends_with_its_headline_and_its_figures(run):
    _, results, printed = run
    assert "schematic_bay_area (synthetic data)\n438 ruptures, 247 sites, 6,000 maps" in printed
    assert f"Results are in {results}" in printed
    for name in ("hazard_curves", "risk_curves", "shaking_map", "checks/two_sites"):
        assert (results / f"figures/{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (results / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")


def test_both_methods_are_scored_and_the_better_is_used(run):
    summary, scores = summary_of(run[1]), pd.read_csv(run[1] / "selection.csv")
    selection = summary["selection"]
    assert summary["format_version"] == 1
    assert scores.method.tolist() == ["milp", "milp", "all_sites"]
    assert scores.status[0] == "optimal"
    assert scores.used.idxmax() == (scores.mhce + scores.mpmce_proxy + scores.mpmce_target).idxmin()
    assert selection["maps"] == len(pd.read_csv(run[1] / "subset.csv")) <= 100
    assert selection["mhce"] < selection["mhce_second_seed"] < 0.1
    assert 0 < summary["baseline"]["mhce_exact"] < summary["baseline"]["mhce_second_seed"] < 0.03


def test_the_scores_follow_from_the_published_tables(run):
    selection = summary_of(run[1])["selection"]
    hazard = pd.read_csv(run[1] / "hazard_curves.csv")
    time = pd.read_csv(run[1] / "risk_curves.csv").query("metric == 'travel_time_increase_pct'")
    assert (hazard.subset / hazard.baseline - 1).abs().mean() == pytest.approx(selection["mhce"])
    assert (hazard.subset / hazard.exact - 1).abs().mean() == pytest.approx(selection["mhce_exact"])
    assert (time.subset / time.baseline - 1).abs().mean() == pytest.approx(
        selection["mpmce_target"]
    )
    assert ((time.lower <= time.baseline) & (time.baseline <= time.upper)).all()


def test_the_curves_follow_from_the_stored_maps_and_damage(run):
    results = run[1]
    medians, maps, damage = (
        xr.load_dataset(next(results.glob(name)))
        for name in ("medians.nc", "maps/*.nc", "damage/*.nc")
    )
    subset = pd.read_csv(results / "subset.csv", dtype={"rupture_id": str})
    np.testing.assert_allclose(np.bincount(maps.rupture, maps.rate), medians.rate)
    assert (
        medians.rupture_id[maps.rupture.values[subset.map_id]].values.tolist()
        == subset.rupture_id.tolist()
    )
    row = pd.read_csv(results / "hazard_curves.csv").iloc[777]
    shaking = np.exp(maps.ln_im.sel(site=row.site_id, measure=row.measure).values)
    assert weighted_quantile(shaking, maps.rate, row.return_period) == pytest.approx(row.baseline)
    assert weighted_quantile(
        shaking[subset.map_id], subset.rate, row.return_period
    ) == pytest.approx(row.subset)
    row = pd.read_csv(results / "risk_curves.csv").query("metric == 'bridges_damaged_pct'").iloc[30]
    damaged = 100 * (damage.state >= 3).mean("bridge")
    assert weighted_quantile(damaged, maps.rate, row.return_period) == pytest.approx(row.baseline)


def test_the_exports_hold_the_subsets_maps_and_closures(run):
    export, subset = run[1] / "export", pd.read_csv(run[1] / "subset.csv")
    wide = pd.read_csv(export / "maps_SA_1.0.csv").iloc[:, 4:]
    maps = xr.load_dataset(next(run[1].glob("maps/*.nc")))
    np.testing.assert_allclose(wide, np.exp(maps.ln_im[subset.map_id, :, 0]), rtol=1e-6)
    fields = pd.read_csv(export / "openquake/gmf_data.csv")
    np.testing.assert_array_equal(
        fields.pivot(index="event_id", columns="site_id", values="gmv_SA(1.0)"), wide
    )
    assert pd.read_csv(export / "openquake/events.csv").rate.tolist() == subset.rate.tolist()
    down = pd.read_csv(export / "damaged_bridges.csv").query("state in ('extensive', 'complete')")
    expected = down.merge(pd.read_csv(ROOT / "config/schematic_bay_area/bridge_links.csv"))[
        ["map_id", "link_id"]
    ]
    assert set(map(tuple, expected.values)) == set(
        map(tuple, pd.read_csv(export / "closed_links.csv").values)
    )


def test_closures_and_zones_account_for_every_trip(run):
    intact, closures = (
        json.loads((run[1] / "intact.json").read_text()),
        pd.read_csv(run[1] / "closures.csv"),
    )
    demand = pd.read_csv(ROOT / "config/schematic_bay_area/demand.csv").trips.sum()
    assert (closures.served_trips + closures.lost_trips).tolist() == [demand, demand]
    assert closures.lost_trips[1] > closures.lost_trips[0] == intact["lost_trips"] == 0
    zones = pd.read_csv(run[1] / "zone_delay.csv")
    assert zones.groupby("zone").trips.first().sum() == demand
    assert zones.groupby("zone").baseline_hours.is_monotonic_increasing.all()


def test_the_recorded_study_can_be_read_again(run):
    record = yaml.safe_load((run[1] / "study.yaml").read_text())
    assert len(record["provenance"]["input_sha256"]) == 7
    again, original = load_study([run[1] / "study.yaml"]), load_study([ROOT / "config/config.yaml"])
    assert again.model_copy(update={"provenance": None}).model_dump() == original.model_dump()


def test_a_second_run_does_nothing_and_still_prints_the_headline(run):
    before = {
        path: path.stat().st_mtime_ns
        for path in run[1].rglob("*.*")
        if path.name != "launched.yaml"
    }
    printed = shakeway("run", cwd=run[0])
    assert "Nothing to be done" in printed
    assert "438 ruptures" in printed
    assert before == {path: path.stat().st_mtime_ns for path in before}


@pytest.mark.parametrize(
    "change", ["traffic.lost_trip_hours=2", "traffic.method=equilibrium", "network.demand_scale=2"]
)
def test_a_traffic_setting_reruns_no_hazard_or_damage_rule(run, change):
    rules = planned_rules("--set", change, cwd=run[0])
    assert {"assign_all_maps", "build_risk_curves"} <= rules
    assert not rules & (HAZARD_RULES | {"sample_damage"})


def test_a_hazard_setting_is_noticed_from_another_directory(run, tmp_path):
    rules = planned_rules("--set", "seed=2", "--results", run[0] / "results", cwd=tmp_path)
    assert rules & HAZARD_RULES == {"plan_maps", "simulate_maps", "count_hazard"}


def test_one_core_and_two_parts_give_the_results_of_two_cores(run, tmp_path):
    shakeway("run", "--cores", 1, "--results", "elsewhere", "--set", "maps.parts=2", cwd=tmp_path)
    other = tmp_path / "elsewhere" / "schematic_bay_area"
    tables = [*run[1].rglob("*.csv"), *run[1].glob("*.json")]
    assert len(tables) > 20
    for path in tables:
        assert path.read_bytes() == (other / path.relative_to(run[1])).read_bytes(), path.name
    for name in ("maps", "damage"):
        ours, theirs = (
            xr.concat([xr.load_dataset(p) for p in sorted(r.glob(f"{name}/*.nc"))], "map")
            for r in (run[1], other)
        )
        xr.testing.assert_identical(ours, theirs)


def test_a_users_metric_comes_back_as_a_curve_without_redoing_the_rest(run, tmp_path):
    shutil.copytree(run[0], tmp_path, dirs_exist_ok=True)
    results = tmp_path / "results" / "schematic_bay_area"
    ours = pd.read_csv(results / "map_metrics.csv").query("subset_rate > 0")
    pd.DataFrame({"map_id": ours.map_id, "cost in $ <b>": 7 * ours.lost_trips}).to_csv(
        tmp_path / "mine.csv", index=False
    )
    printed = shakeway("run", "--set", "risk.user_metrics=mine.csv", cwd=tmp_path)
    curves = pd.read_csv(results / "risk_curves.csv").set_index("metric").subset
    assert curves["cost in $ <b>"].tolist() == (7 * curves["lost_trips"]).tolist()
    assert "[3/3]" in printed

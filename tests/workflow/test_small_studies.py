"""Studies that use only some of the stages."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from support.data import ROOT
from support.hazards import EXAMPLE
from support.studies import (
    QUICK_SELECTION,
    ROADS,
    SCENARIO,
    command,
    shakeway,
    summary_of,
    write_study,
)

ONE_SITE = "site_id,lon,lat,vs30\n=1+$x$,-122.2,37.8,400\n"


def test_one_rupture_and_one_site_run_to_the_figures_with_nothing_of_the_default_study(
    write, tmp_path
):
    name = 'Zoë\'s "M7" $x$ <b>'
    study = write_study(
        tmp_path / "in $put",
        name=name,
        sites=write("in $put/sites.csv", ONE_SITE).name,
        hazard={"scenario": SCENARIO, "measures": ["PGV", "sa(0.3)"]},
        selection={
            "methods": ["milp", "relaxed", "all_sites"],
            "milp_start": "all_sites",
            "grid": {"sites": 3},
            "second_seed": False,
        },
    )
    command(
        "snakemake",
        "--snakefile",
        ROOT / "Snakefile",
        "--cores",
        2,
        "--configfile",
        study,
        cwd=tmp_path,
    )
    results = tmp_path / "results" / name.replace("<b>", "_b_")
    summary, curves = summary_of(results), pd.read_csv(results / "hazard_curves.csv")
    assert [summary[key] for key in ("name", "ruptures", "sites", "synthetic")] == [
        name,
        1,
        1,
        False,
    ]
    assert "intact" not in summary
    assert "$x$ &lt;b&gt;" in (results / "report.html").read_text(encoding="utf-8")
    assert set(curves.site_id) == {"'=1+$x$"}
    median = np.exp(xr.load_dataset(results / "medians.nc").ln_median.values.ravel())
    np.testing.assert_allclose(curves.query("return_period == 2").exact, median, rtol=1e-4)
    np.testing.assert_allclose(curves.baseline, curves.exact, rtol=0.08)


def test_ready_made_maps_go_through_damage_and_equilibrium_on_the_subset(tmp_path):
    bridges = pd.read_csv(EXAMPLE / "bridges.csv").bridge_id
    leading = pd.DataFrame(
        {"map_id": ["calm", "ruin"], "source": "F", "magnitude": 7, "rate": [0.1, 0.004]}
    )
    leading.join(pd.DataFrame([[0], [1e4]] * np.ones(len(bridges)), columns=bridges)).to_csv(
        tmp_path / "maps.csv", index=False
    )
    study = write_study(
        tmp_path,
        hazard={"ready_made_maps": "maps.csv"},
        network=ROADS,
        selection=QUICK_SELECTION | {"proxy": "max_flow_loss_pct"},
        traffic={"method": "equilibrium"},
    )
    tables = ("results/small/summary.json", "results/small/hazard_curves.csv")
    assert "relative gap" in shakeway("run", study, "--", "--nocolor", *tables, cwd=tmp_path)
    results = tmp_path / "results" / "small"
    by_map = pd.read_csv(results / "map_metrics.csv", index_col="map_id")
    assert by_map.bridges_damaged_pct.to_dict() == {"calm": 0, "ruin": 100}
    assert by_map.travel_time_increase_pct["calm"] == 0 < by_map.travel_time_increase_pct["ruin"]
    assert by_map.gap.max() <= 1e-4
    damage = pd.read_csv(results / "risk_curves.csv").query("metric == 'bridges_damaged_pct'")
    assert damage.baseline.tolist() == (100 * (damage.return_period >= 250)).tolist()
    assert pd.read_csv(results / "hazard_curves.csv").exact.isna().all()
    assert summary_of(results)["selection"]["proxy"] == "max_flow_loss_pct"


def test_without_an_export_the_run_stops_with_the_command_and_resumes_with_one(write, tmp_path):
    study = write_study(
        tmp_path,
        sites=write("sites.csv", ONE_SITE).name,
        hazard={"opensha": {"folder": "my export"}},
    )
    printed = shakeway("run", study, "--target", "medians", cwd=tmp_path, status=1)
    sites = tmp_path / "results/small/opensha/sites.csv"
    assert sites.read_text() == "37.8,-122.2,400\n"
    assert f"--sites {sites}" in printed
    assert f"--output-dir '{tmp_path}/my export'" in printed
    assert "CalledProcessError" not in printed
    write("my export/Boore2008_SA_1.0.txt", "0 0 -1.5 0.5 0.3\n")
    write("my export/src_rup_metadata.txt", "0  0 0.01  6.5  A fault\n")
    assert "Reading the OpenSHA export" in shakeway(
        "run", study, "--target", "medians", cwd=tmp_path
    )
    assert xr.load_dataset(tmp_path / "results/small/medians.nc").phi.item() == pytest.approx(0.4)


def test_a_tntp_network_needs_no_hazard(data, tmp_path):
    files = {"links": "Braess_net.tntp", "demand": "Braess_trips.tntp"}
    network = {key: str(data / "tntp/Braess-Example" / name) for key, name in files.items()}
    shakeway(
        "run",
        write_study(tmp_path, network=network, traffic={"method": "equilibrium", "gap": 1e-9}),
        "--target",
        "intact",
        cwd=tmp_path,
    )
    intact = json.loads((tmp_path / "results/small/intact.json").read_text())
    assert intact["converged"]
    assert intact["vehicle_hours"] == pytest.approx(
        6 * 92 / 60
    )  # Braess's six drivers take 92 each.


def test_snakemake_itself_reports_a_faulty_study_or_target_in_one_line(tmp_path):
    start = ("snakemake", "--snakefile", ROOT / "Snakefile", "--cores", 1)
    faulty = command(*start, "--config", "sead=2", cwd=tmp_path, status=1)
    assert "unknown key 'sead'. Did you mean 'seed'?" in faulty
    braces = write_study(tmp_path / "{x}", network=ROADS, results=".")
    assert "Rename the file or its folder" in command(
        *start, "--configfile", braces, cwd=tmp_path, status=1
    )
    impossible = command(
        *start, "maps", "--configfile", write_study(tmp_path, network=ROADS), cwd=tmp_path, status=1
    )
    assert "the target `maps` needs `hazard`" in impossible

"""One earthquake through the whole chain, from a ShakeMap and from stations."""

import json

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from shakeway.base.errors import InputError
from shakeway.study.loading import load_study
from support.data import CASES
from support.earthquakes import grid_xml
from support.studies import QUICK_SELECTION, SCENARIO, edit, shakeway, write_study

INPUTS = CASES / "small/inputs"
ROADS = {
    name: str(INPUTS / f"{name}.csv")
    for name in ("links", "demand", "nodes", "bridges", "bridge_links")
}
SHAKEMAP = {"shakemap": {"grid": "grid.xml", "sigma": 0.4}, "measures": ["SA(1.0)", "PGA"]}


def test_a_shakemap_leads_to_the_inspection_list_the_factor_and_the_recovery(tmp_path, write):
    write("grid.xml", grid_xml({name: ("%g", lambda x, y: 60) for name in ("PGA", "PSA10")}))
    write("seen.csv", "bridge_id,state\nB1,none\nB2,extensive\nB3,\n")
    write("closed.csv", "case,bridge_id\n" + "".join(f"B{n},B{n}\n" for n in range(1, 8)))
    study = write_study(
        tmp_path,
        hazard=SHAKEMAP,
        maps={"total": 1500, "parts": 2},
        site_properties={"defaults": {"liquefaction": "none", "groundwater_m": 2}},
        ground_failure={"hazards": "liquefaction"},
        network=ROADS,
        damage={"median_factor": 1.5, "inspected": "seen.csv"},
        calibration={"counts": {"extensive": 2}},
        selection=QUICK_SELECTION,
        traffic={"evaluate": "all", "closures": "closed.csv"},
        recovery={"maps": 5},
    )
    shakeway("run", study, "--cores", 1, cwd=tmp_path)
    results, medians = tmp_path / "results/small", pd.read_csv(ROADS["bridges"], index_col=0)

    def chance(factor):
        return norm.cdf(np.log(0.6 / factor / medians.median_extensive_g) / np.hypot(0.6, 0.4))

    bridges = pd.read_csv(results / "inspection/bridges.csv", index_col="bridge_id")
    by_id, closures = bridges.sort_index(), pd.read_csv(results / "closures.csv", index_col="case")
    np.testing.assert_allclose(by_id.chance_closed, [0, 1, *chance(1.5)[2:]], atol=0.04)
    np.testing.assert_allclose(by_id.median_intensity, 0.6, rtol=0.04)
    np.testing.assert_allclose(by_id.closure_delay_hours[1:], closures.delay_hours[1:], rtol=1e-6)
    assert bridges.index[-2:].tolist() == ["B2", "B1"]
    assert bridges.expected_delay_hours[:5].is_monotonic_decreasing
    roads = pd.read_csv(results / "inspection/roads.csv")
    assert roads.chance_closed.tolist() == pytest.approx(
        bridges.chance_closed[roads.bridge_id].tolist(), abs=1e-6
    )
    assert set(roads.link_id[:2]) == {3, 4}
    fit = json.loads((results / "calibration/factor.json").read_text())
    assert chance(fit["factor"]).sum() == pytest.approx(2, abs=0.06)
    assert fit["lower"] < fit["factor"] < fit["upper"]
    assert json.loads((results / "summary.json").read_text())["conditional"]
    assert (results / "recovery/expected.csv").is_file()

    edit(tmp_path / "grid.xml", "</grid_data>", "")
    edit(tmp_path / "seen.csv", "B1,none", "B1,fine")
    said = shakeway("check", study, cwd=tmp_path, status=1)
    assert "grid.xml: the XML is damaged or cut short" in said
    assert "seen.csv, row 2, state: 'fine' is unknown" in said


def test_a_scenarios_maps_and_exact_hazard_follow_the_stations(tmp_path, write):
    write("stations.csv", "station_id,lon,lat,vs30,sa1_g\nat B1,-122.275,37.8,260,0.9\n")
    study = write_study(
        tmp_path,
        hazard={"scenario": SCENARIO, "stations": "stations.csv"},
        maps={"total": 1000},
        network=ROADS,
        selection=QUICK_SELECTION,
    )
    targets = ("--target", "hazard", "--target", "inspection")
    shakeway("run", study, "--cores", 1, *targets, cwd=tmp_path)
    results = tmp_path / "results/small"
    with h5py.File(results / "maps/0001-of-0001.nc") as maps:
        ln_im = maps["ln_im"][..., 0]
    with h5py.File(results / "conditioned.nc") as exact:
        np.testing.assert_allclose(ln_im.mean(axis=0), exact["ln_median"][0, :, 0], atol=0.06)
        np.testing.assert_allclose(ln_im.std(axis=0), exact["phi"][0, :, 0], atol=0.04)
    np.testing.assert_allclose(np.exp(ln_im[:, 0]), 0.9, rtol=1e-4)
    mapped = pd.read_csv(results / "hazard_maps.csv")
    assert mapped[mapped.site_id == "B1"].intensity.tolist() == pytest.approx([0.9] * 2, rel=2e-3)
    assert pd.read_csv(results / "station_residuals.csv").record.tolist() == [0.9]
    summary = json.loads((results / "inspection/summary.json").read_text())
    assert summary["cost_method"] == "detours"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"site_response": {"model": "eurocode8"}}, "must count once"),
        ({"hazard": SHAKEMAP | {"stations": "a.csv"}}, "`stations` go with `scenario`"),
        ({"hazard": {"scenario": SCENARIO, "stations": "a", "truncation": 3}}, "follow records"),
        ({"hazard": {"sources": "a"}, "damage": {"inspected": "a"}}, "needs bridges and one"),
        ({"damage": {"inspected": "a"}, "retrofit": {"budget": 1}}, "no retrofit can change"),
        ({"calibration": {}}, "no damage to fit"),
        ({"calibration": {"counts": {"extensiv": 3}}}, "Did you mean 'extensive'"),
    ],
)
def test_settings_that_cannot_go_together_are_refused(tmp_path, write, settings, message):
    for name in ("grid.xml", "a.csv", "a"):
        write(name, "")
    with pytest.raises(InputError, match=message):
        load_study([write_study(tmp_path, **{"hazard": SHAKEMAP, "network": ROADS} | settings)])

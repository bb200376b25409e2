"""Files as users and their programs write them, each with the result that it must give."""

import gzip
import json
import os
import sys

import numpy as np
import pytest

from shakeway import InputError
from shakeway.assets.bridges.fragilities import read_bridges
from shakeway.assets.site_table import read_sites
from shakeway.figures.style import Labels, drawing
from shakeway.files.xml import read_xml
from shakeway.shaking.variogram.records import read_records
from shakeway.study.damage import Fragility
from shakeway.workflow.job import ONE_THREAD
from support.cases import Checked, laid_out
from support.studies import shakeway


@pytest.fixture
def case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda name, **more: Checked.of(laid_out(f"inputs/{name}", tmp_path), **more)


@pytest.mark.parametrize(
    ("name", "links", "hours"),
    [
        ("aequilibrae-direction", 10, 10),
        ("cube-b-column", 2, 115),
        ("dtalite-vdf-columns", 2, 2040),
        ("geofabrik-oneway", 3, 25),
        ("invented-node-ids", None, 30),
        ("layer-own-columns-ignored", None, 276),
        ("osm-lines-layer", None, 30),
        ("osm2gmns-capacity", 3, 552),
        ("osmnx-edges-csv", None, 1),
        ("osmnx-geopackage", 2, 10),
        ("osmnx-old-crs", 2, 1),
        ("osmnx-parallel-two-way", 4, 5),
        ("osmnx-undirected-oneway", None, 3),
        ("tntp-capacity-per-lane", 2, 207),
        ("unsupported-xml-message", 1, 10 * 100 / 3600),
    ],
)
def test_a_network_has_its_links_and_its_hours(case, name, links, hours):
    checked = case(name)
    assert checked.vehicle_hours() == pytest.approx(hours, rel=1e-5)
    assert links is None or len(checked.network().tail) == links


@pytest.mark.parametrize("folder", [".", "with_nan", "with_speed", "with_time"])
def test_gmns_is_known_whichever_columns_it_has(case, folder):
    checked = case("gmns-detection", network={"links": f"{folder}/link.csv"})
    assert checked.network().capacity.tolist() == [6000]


@pytest.mark.parametrize(
    "name",
    ["matrix-destination-banner", "matrix-total-row", "matrix-xlsx-notes"],
)
def test_every_trip_of_a_matrix_is_read(case, name):
    checked = case(name)
    assert not checked.warnings
    assert checked.network().trips.sum() == pytest.approx(1.5 * 13_639)


def test_a_path_may_be_written_as_on_windows(case):
    assert len(case("windows-backslash").network().tail) == 14


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("cp932-ids-merge", "encoding: "),
        ("ditto-marks", "row 3: a cell in quotes holds what looks like further rows"),
        ("matrix-cut-short", "row 5: the last row has 2 of 5 cells"),
        ("misspelt-state", "'median_moderat_g' name none of the states"),
        ("nbi-record-without-position", "no position, and are left out: 'X003'"),
        ("shp-cut-names", "The columns 'free_flow_' are not read"),
        ("shp-no-cpg", "no .cpg file states its code page"),
    ],
)
def test_a_doubt_is_told(case, name, told):
    assert told in case(name).warnings


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("open-quote", 'row 5: a quote (") is never closed'),
        ("thousands-commas-stray", "{file: links.csv, decimal: comma}, or `point`"),
        ("thousands-points", "row 3, trips: '1.776'"),
        ("thousands-points-capacity", "row 2, capacity_veh_h: '1.800'"),
        ("uncached-formulas", "Open and save the workbook in Excel"),
    ],
)
def test_a_file_is_refused(case, name, told):
    assert told in case(name).errors


@pytest.mark.parametrize(
    ("name", "more", "told"),
    [
        ("nugget-crash", {}, "nugget"),
        ("overflow-tracebacks", {}, "area_spacing_km"),
        ("overflow-tracebacks", {"network": {"demand_scale": "1e308"}}, "demand_scale"),
        ("selection-grid-unbounded", {}, "500,000"),
        ("yaml-thousands-point", {}, "a count with a point"),
        ("yaml-trailing-tab", {}, "Replace the tab with spaces"),
    ],
)
def test_a_study_is_refused(case, name, more, told):
    with pytest.raises(InputError, match=told):
        case(name, **more)


def test_a_count_may_have_an_exponent(case):
    assert case("yaml-1e4").study.maps.total == 10_000


@pytest.mark.parametrize(
    ("name", "decimal"),
    [("thousands-commas-stray", "point"), ("thousands-points-capacity", "comma")],
)
def test_the_stated_mark_settles_the_capacities(case, name, decimal):
    capacity = case(name, network={"links": {"decimal": decimal}}).network().capacity
    assert capacity[0] == 1800
    assert capacity.min() > 1000


def test_the_stated_mark_settles_the_trips(case):
    trips = case("thousands-points", network={"demand": {"decimal": "comma"}}).network().trips
    assert {1776, 12020} <= set(trips.tolist())


def test_ids_in_another_code_page_stay_apart(case):
    assert len(case("cp932-ids-merge").network().node_ids) == 6


def test_the_stated_encoding_settles_a_text_file(case):
    stated = {"links": {"encoding": "cp932"}, "nodes": None}
    checked = case("cp932-ids-merge", network=stated)
    assert "高橋" in checked.network().node_ids
    assert "Windows-1252" not in checked.warnings


def test_the_stated_encoding_settles_a_shapefile(case):
    checked = case("shp-no-cpg", network={"bridges": {"encoding": "cp1254"}})
    assert "Şişli köprüsü" in checked.bridges("name").values()
    assert not checked.warnings


def test_xml_has_the_encoding_that_it_declares(case):
    checked = case("nrml-declared-encoding")
    assert checked.account("s.xml").read_as == "NRML source model, Shift_JIS"
    names = [each.get("name", "") for each in read_xml(checked.study.hazard.sources[0]).iter()]
    assert any("断層" in name for name in names)


def test_a_shapefiles_cut_names_are_read(case):
    assert set(case("shp-cut-names").network().capacity) == {2345}


@pytest.mark.parametrize("name", ["shp-bridges-cut-names", "xlsx-number-refused", "xlsx-far-cell"])
def test_every_bridge_is_read(case, name):
    checked = case(name)
    assert len(checked.bridges("lon")) == 7
    assert all(-123 < float(lon) < -122 for lon in checked.bridges("lon").values())
    assert not checked.warnings


@pytest.mark.parametrize(
    ("name", "classes"),
    [
        ("nbi-infobridge", {"X001": "HWB18"}),
        ("nbi-record-without-position", {"X001": "HWB18", "X002": "HWB9"}),
        ("nbi-shapefile", {"X001": "HWB18", "X002": "HWB9"}),
        ("nbi-with-id-column", {"X001": "HWB18", "X002": "HWB9"}),
    ],
)
def test_an_inventory_gives_its_classes(case, name, classes):
    assert case(name).bridges("hazus_class") == classes


@pytest.mark.parametrize(
    ("file", "classes"),
    [
        ("three_digit_state", {"CA1": "HWB7", "CA2": "HWB6"}),
        ("two_states", {"53-000000000000001": "HWB5", "41-000000000000001": "HWB5"}),
        ("under_record", {"A1": "HWB7"}),
    ],
)
def test_an_inventorys_oddities_are_taken(case, file, classes):
    assert (
        case("nbi-refusals", network={"bridges": f"{file}.csv"}).bridges("hazus_class") == classes
    )


def test_a_source_that_the_font_cannot_spell_is_told_of(case, tmp_path, caplog):
    (layer,) = case("figure-japanese-boxes").study.hazard.sources
    features = json.loads(layer.read_bytes())["features"]
    name = max(feature["properties"]["source_name"] for feature in features)
    with drawing([tmp_path / "a.png"], Labels(name="a", synthetic=True, conditional=False), name):
        pass
    assert "draws them as boxes" in caplog.text


def test_infobridges_positions_and_feet(case):
    checked = case("nbi-infobridge")
    found = [float(checked.bridges(name)["X001"]) for name in ("lon", "lat", "length_m")]
    assert found == pytest.approx([-121.5, 38.5, 170.688])


def test_a_skew_lowers_the_median(case):
    path = case("bridge-skew-ignored").study.network.bridges
    bridges = read_bridges(path, read_sites(path, True, False), "SA(1.0)", Fragility())
    skewed = bridges.ids.tolist().index("skewed")
    assert np.exp(bridges.ln_median[skewed, 2]) == pytest.approx(0.35797, abs=1e-5)


def test_a_measure_may_have_a_decimal_comma(case):
    settings = case("records-comma-header").study.variogram
    assert set(map(str, read_records(settings.records, None, settings).z)) == {"PGA", "SA(1.0)"}


def test_each_setting_without_effect_is_named(case):
    warnings = case("settings-without-effect").warnings
    idle = ["min_rate", "model", "disaggregation", "total", "correlation", "rock_vs30"]
    assert [name for name in idle if f".{name} has no effect" not in warnings] == []
    assert "no bridge has a median for 'slight', 'moderate'" in warnings


def flood_of_blank_lines():
    return gzip.compress(b"origin,destination,trips" + b"\n" * 99_000_000, 1)


def one_long_cell():
    return b"origin,destination,trips\n" + b"Alder,Fir,1\n" * 20_000 + b"x" * 100_000 + b",Fir,1\n"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.parametrize(
    ("demand", "told"),
    [(flood_of_blank_lines, "more than 50,000,000 lines"), (one_long_cell, "row 20002, origin")],
)
def test_a_guard_refuses_within_its_caps(tmp_path, demand, told):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (1_500_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    study = laid_out(None, tmp_path)
    (tmp_path / "inputs/demand.csv").write_bytes(demand())
    one_thread = os.environ | ONE_THREAD
    assert told in shakeway("check", study, cwd=tmp_path, status=1, preexec_fn=cap, env=one_thread)

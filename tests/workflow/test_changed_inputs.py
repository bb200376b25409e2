"""Whatever changes in a study's inputs or settings, its old numbers are not shown again."""

import hashlib
import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
import yaml

from support.data import CASES
from support.studies import edit, shakeway, steps_of, write_study

NETWORK = {"links": "inputs/links.csv", "demand": "inputs/demand.csv", "demand_scale": 1}
HOURS, HOURS_OF_OTHER_DEMAND = "2,498.5 vehicle-hours", "230,921.9 vehicle-hours"


def run(folder, *arguments, **options):
    return shakeway("run", "study.yaml", *arguments, cwd=folder, **options)


def intact_hours(folder):
    run(folder, "--target", "intact")
    return json.loads((folder / "results/small/intact.json").read_text())["vehicle_hours"]


def recorded_checksums(folder):
    record = yaml.safe_load((folder / "results/small/study.yaml").read_text())
    return {Path(path).name: each for path, each in record["provenance"]["input_sha256"].items()}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    shutil.copytree(CASES / "small", folder, dirs_exist_ok=True)
    write_study(folder, network=NETWORK)
    assert HOURS in run(folder)
    return folder


@pytest.fixture
def finished(original, tmp_path):
    """A copy with new time stamps, and without Snakemake's hidden folder."""
    hidden = shutil.ignore_patterns(".*")
    return shutil.copytree(
        original, tmp_path / "copy", ignore=hidden, copy_function=shutil.copyfile
    )


def test_a_moved_study_computes_nothing_again_and_touching_its_files_starts_no_job(finished):
    # These three name the inputs by their paths.
    assert steps_of(run(finished)) == ["Checking the inputs", "Summing up", "Writing the report"]
    for years, path in enumerate(sorted(finished.rglob("*.*"))):
        os.utime(path, (0, 3e7 * (30 + years)))
    assert "Nothing to be done" in run(finished)


def test_an_older_file_is_noticed_and_its_checksum_recorded(finished):
    shutil.copyfile(finished / "demand_other.csv", finished / "inputs/demand.csv")
    os.utime(finished / "inputs/demand.csv", (0, 0))
    assert HOURS_OF_OTHER_DEMAND in run(finished)
    checksum = hashlib.sha256((finished / "demand_other.csv").read_bytes()).hexdigest()
    assert recorded_checksums(finished)["demand.csv"] == checksum


def test_a_setting_is_noticed_without_the_hidden_folder_and_the_old_report_is_not_offered(finished):
    edit(finished / "study.yaml", "demand_scale: 1", "demand_scale: 2")
    printed, results = run(finished, "--target", "intact"), finished / "results/small"
    assert "vehicle-hours" in printed
    assert HOURS not in printed
    assert "The report is outdated" in printed
    assert not (results / "report.html").exists()
    assert not (results / "summary.json").exists()
    assert (results / "outdated/report.html").exists()


def test_an_input_that_changes_during_a_run_fails_it(finished):
    shutil.rmtree(finished / "results")
    words = [sys.executable, "-m", "shakeway", "run", "study.yaml", "--cores", "1"]
    with subprocess.Popen(words, cwd=finished, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if "Assigning traffic" in line)
        shutil.copyfile(finished / "demand_other.csv", finished / "inputs/demand.csv")
        assert "demand.csv has changed during the run" in process.stderr.read()
    assert process.returncode == 1
    assert not (finished / "results/small/study.yaml").exists()
    assert HOURS_OF_OTHER_DEMAND in run(finished)


def test_a_damaged_intermediate_is_named_and_made_again(finished):
    network = finished / "results/small/work/network.npz"
    whole = network.read_bytes()
    network.write_bytes(whole[:300])
    printed = run(finished, "--target", "intact")
    assert "network.npz was changed or damaged" in printed
    assert HOURS in printed
    assert network.read_bytes() == whole


def test_a_fault_in_an_input_leaves_the_results_where_they_were(finished):
    before = set((finished / "results/small").glob("*.*"))
    edit(finished / "inputs/demand.csv", "trips", "tripe")
    run(finished, status=1)
    assert [path.name for path in before if not path.exists()] == ["input_checks.json"]


def test_the_units_beside_gmns_links_of_any_name_are_an_input(write, tmp_path):
    header = "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes,capacity"
    write("roads_link.csv", f"{header}\n1,A,B,true,10,60,2,1000\n")
    write("demand.csv", "origin,destination,trips\nA,B,1000\n")
    write("config.csv", "long_length,speed\nkm,kph\n")
    write("geometry.csv", "No link refers to this file.")
    write_study(tmp_path, network={"links": "roads_link.csv", "demand": "demand.csv"})
    assert intact_hours(tmp_path) == pytest.approx(168.2, abs=0.05)
    edit(tmp_path / "config.csv", "kph", "mph")
    assert "104.5 vehicle-hours" in run(tmp_path)
    assert set(recorded_checksums(tmp_path)) == {"roads_link.csv", "demand.csv", "config.csv"}


@pytest.fixture
def layers(tmp_path):
    shutil.copytree(CASES / "layers", tmp_path, dirs_exist_ok=True)
    shutil.copy(CASES / "small/inputs/demand.csv", tmp_path)
    return tmp_path


def test_the_upper_case_parts_of_a_shapefile_are_inputs(layers):
    write_study(layers, network={"links": "ROADS.SHP", "demand": "demand.csv"})
    assert intact_hours(layers) == pytest.approx(2361.7, abs=0.05)
    shutil.copyfile(layers / "half_capacity.dbf", layers / "ROADS.DBF")
    assert intact_hours(layers) > 2400


def test_an_edit_in_a_geopackage_that_is_still_open_is_noticed(layers):
    write_study(layers, network={"links": "roads.gpkg", "demand": "demand.csv"})
    with closing(sqlite3.connect(layers / "roads.gpkg")) as package:
        package.execute("pragma journal_mode=wal")
        package.execute("select * from roads").fetchall()
        assert intact_hours(layers) == pytest.approx(2361.7, abs=0.05)
        package.execute("update roads set capacity = 1000")
        package.commit()
        assert intact_hours(layers) > 2400

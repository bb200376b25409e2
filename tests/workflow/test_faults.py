"""Runs that meet bad inputs, a full disk, or each other."""

import resource

import pytest
import xarray as xr

from shakeway.cli import main
from shakeway.workflow.console import essentials
from shakeway.workflow.locking import lock_results
from shakeway.workflow.outcome import print_failure
from shakeway.workflow.staging import staged
from support.studies import ROADS, SCENARIO, shakeway, write_study


def test_a_run_reports_every_bad_input_before_it_computes(write, tmp_path):
    demand = write("d.csv", "origin,destination,trips\nOakland,Atlantis,5\n").name
    study = write_study(
        tmp_path,
        network=ROADS | {"demand": demand},
        hazard={"sources": write("r.geojson", "{").name},
    )
    printed = shakeway("run", study, cwd=tmp_path, status=1)
    assert "d.csv, row 2, destination: 'Atlantis'" in printed
    assert "r.geojson: the GeoJSON is damaged" in printed
    assert not list(tmp_path.rglob("*.npz"))


def test_a_full_disk_is_said_plainly_and_leaves_no_partial_result(tmp_path):
    grid = {"lon": -122.2, "lat": 37.7, "columns": 20, "rows": 20, "spacing_km": 1}
    study = write_study(
        tmp_path, sites={"grid": grid}, hazard={"scenario": SCENARIO}, maps={"per_rupture": 2000}
    )
    arguments, results = ("run", study, "--target", "maps"), tmp_path / "results" / "small"

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000, 2_000_000))

    assert "maps: the disk is full. Free some space" in shakeway(
        *arguments, cwd=tmp_path, status=1, preexec_fn=little_room
    )
    assert not list(results.glob("maps/*"))
    assert "[1/1] Simulating maps" in shakeway(*arguments, cwd=tmp_path)
    assert xr.load_dataset(next(results.glob("maps/*.nc"))).ln_im.shape == (2000, 400, 1)


def test_two_runs_do_not_write_one_study(tmp_path):
    lock = lock_results(tmp_path / "small")
    with pytest.raises(SystemExit, match="another run is writing here"):
        main(["run", str(write_study(tmp_path, network=ROADS)), "--results", str(tmp_path)])
    lock.release()


def test_an_error_that_no_log_could_take_is_still_told(tmp_path, capsys):
    """On a full disk a job's log stays empty."""
    heard, message = [], "Error: maps: the disk is full, or nearly. They need 2 MB."
    for said in (message, "Error: some other fault"):
        list(essentials(["Job 1: Simulating maps", said, "RuleException"], heard))
    assert list(essentials(["Job 1: Simulating maps", message], []))[-1] == message
    print_failure(tmp_path, 0, heard)
    assert "Error: some other fault" in capsys.readouterr().err


def test_outputs_appear_only_when_all_are_whole(tmp_path):
    path = tmp_path / "result"
    with pytest.raises(RuntimeError), staged([str(path)]) as stand_ins:
        stand_ins[str(path)].write_text("half")
        raise RuntimeError
    assert not list(tmp_path.iterdir())
    with staged([str(path)]) as stand_ins:
        stand_ins[str(path)].write_text("whole")
    assert list(tmp_path.iterdir()) == [path]

"""Runs that meet bad inputs, a full disk, or each other."""

import os
import resource

import pytest
import xarray as xr

from shakeway.cli import main
from shakeway.workflow.locking import lock_results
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
    os.close(lock)


def test_outputs_appear_together_and_replace_another_partition(write, tmp_path):
    old, new = write("1-of-9.nc", "old"), tmp_path / "1-of-2.nc"
    with pytest.raises(RuntimeError), staged([str(new)]) as stand_ins:
        stand_ins[str(new)].write_text("half")
        raise RuntimeError
    assert list(tmp_path.iterdir()) == [old]
    with staged([str(new)]) as stand_ins:
        stand_ins[str(new)].write_text("whole")
    assert list(tmp_path.iterdir()) == [new]

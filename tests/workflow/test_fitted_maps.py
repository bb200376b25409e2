"""From maps to records to a fitted model, and back to maps, through the workflow."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from shakeway.gmm import predict
from shakeway.study.maps import Simulation
from support.fields import sites_at
from support.hazards import sampler_of
from support.studies import SCENARIO, shakeway, write_study


def write_synthetic_records(path, range_km, events=120, stations=120):
    """Recorded PGA of one kind of earthquake, with the scatter of BA08."""
    random = np.random.default_rng(1)
    points = random.uniform(-25, 25, (stations, 2))
    sites, rjb = sites_at(points), np.hypot(*points.T)
    eps = sampler_of(
        sites, Simulation(correlation={"model": "exponential", "range_km": range_km})
    ).draw(events, random)[0]
    ln_median, tau, phi = predict("BA08", "PGA", mag=6, rake=0, rjb=rjb, vs30=760)
    table = pd.DataFrame(
        {"lon": sites.lon, "lat": sites.lat, "rjb_km": rjb, "vs30": 760, "mag": 6, "rake": 0}
    )
    pga = np.exp(ln_median + tau * random.normal(size=(events, 1)) + phi * eps)
    pd.concat([table.assign(event_id=event, pga_g=row) for event, row in enumerate(pga)]).to_csv(
        path, index=False
    )


def test_a_range_fitted_to_records_shapes_the_maps_of_a_grid_in_the_same_run(tmp_path):
    write_synthetic_records(tmp_path / "records.csv", range_km=15)
    study = write_study(
        tmp_path,
        variogram={"records": "records.csv", "bootstrap": 50},
        sites={"grid": {"lon": -122.2, "lat": 37.7, "columns": 60, "rows": 50, "spacing_km": 1}},
        hazard={"scenario": SCENARIO, "measures": "PGA"},
        maps={"per_rupture": 301, "correlation": {"model": "fitted"}},
    )
    assert "no errors" in shakeway("check", study, cwd=tmp_path)
    printed = shakeway("run", study, "--target", "variogram", "--target", "maps", cwd=tmp_path)
    results = tmp_path / "results" / "small"
    fitted = json.loads((results / "variogram/model.json").read_text())["range_km"]["PGA"]
    assert fitted == pytest.approx(15, rel=0.08)
    assert f"{fitted:.1f} km" in printed
    assert (results / "figures/variogram/semivariograms.pdf").exists()

    maps, medians = (
        xr.load_dataset(next(results.glob(name))) for name in ("maps/*.nc", "medians.nc")
    )
    residual = ((maps.ln_im - medians.ln_median[0]) / medians.phi[0]).values.reshape(301, 50, 60)
    assert maps.attrs["method"] == "spectral"
    assert np.mean((residual[..., 3:] - residual[..., :-3]) ** 2) / 2 == pytest.approx(
        1 - np.exp(-9 / fitted), rel=0.02
    )

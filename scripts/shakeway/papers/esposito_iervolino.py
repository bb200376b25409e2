"""Esposito & Iervolino: semivariograms of records, and their ranges beside the published ones."""

from pathlib import Path

import numpy as np
import pandas as pd

from shakeway.base.coefficients import read_coefficients
from shakeway.base.geo import from_plane
from shakeway.base.measures import Measure
from shakeway.base.streams import stream
from shakeway.files.results import write_csv
from shakeway.shaking.fields.covariance import CovarianceField
from shakeway.shaking.fields.kernels import isotropic_points
from shakeway.shaking.fields.spatial import spatial_kernel
from shakeway.study.maps import Correlation

_EVENTS, _STATIONS = 97, 40


def write_synthetic_records(path: Path, seed: int) -> None:
    """For a study with no records: residuals drawn from their own Italian model."""
    random, model = (
        stream(seed, "synthetic records"),
        Correlation(model="esposito_iervolino", dataset="ITACA"),
    )
    lon, lat = from_plane(random.normal(0, 20, (_STATIONS, 2)), 13.4, 42.3)
    columns = {
        "event_id": np.repeat(np.arange(_EVENTS), _STATIONS),
        "lon": np.tile(lon, _EVENTS),
        "lat": np.tile(lat, _EVENTS),
    }
    for measure in (Measure("PGA"), Measure("SA", 0.5), Measure("SA", 1.5)):
        field = CovarianceField(isotropic_points(lon, lat, None), spatial_kernel(model, measure))
        columns[f"z_{measure}"] = field.correlate(
            random.standard_normal((_EVENTS, _STATIONS), np.float32)
        ).ravel()
    write_csv(path, pd.DataFrame(columns))


def with_published(fits: pd.DataFrame) -> pd.DataFrame:
    ours = fits.loc[fits["used"], ["measure", "range_km", "lower_km", "upper_km"]].assign(
        origin="fitted"
    )
    theirs = [
        {
            "measure": str(Measure(row["imt"], float(row["period"] or 0))),
            "range_km": float(row["range_km"]),
            "origin": f"Esposito & Iervolino, {row['dataset']}",
        }
        for row in read_coefficients("esposito_iervolino_ranges")
    ]
    return pd.concat([ours, pd.DataFrame(theirs)])

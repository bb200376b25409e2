"""GeoJSON layers, as a table of properties beside geometries in WGS84."""

import io
import json
import warnings
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from pyogrio.errors import DataLayerError, DataSourceError

from shakeway.errors import InputError
from shakeway.files.tables import Table
from shakeway.files.text import read_text


def read_layer(path: Path) -> tuple[Table, NDArray[Any]]:
    text = read_text(path).strip()
    _check_structure(path, text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # What GDAL skips is refused by the checks below.
            layer = geopandas.read_file(io.BytesIO(text.encode()))
    except (DataSourceError, DataLayerError, shapely.errors.GEOSException, ValueError) as error:
        raise InputError(
            f"{path}: the GeoJSON is damaged or cut short. Export it again."
        ) from error
    if layer.empty:
        raise InputError(f"{path}: the layer has no features. Give at least one.")
    geometry = np.asarray(layer.geometry.to_crs(4326).array)
    bounds = shapely.bounds(geometry)
    bad = ~(np.abs(bounds) <= [180, 90, 180, 90]).all(axis=1)
    if bad.any():
        raise InputError(
            f"{path}, feature {bad.argmax() + 1}: the geometry is missing or off the globe (bounds "
            f"{bounds[bad.argmax()].tolist()}). Give [longitude, latitude] in degrees."
        )
    properties = pd.DataFrame(layer.drop(columns=layer.geometry.name))
    rows = [[_cell(value) for value in row] for row in properties.to_numpy(object)]
    numbers = list(range(1, len(rows) + 1))
    return Table(path, list(map(str, properties.columns)), rows, numbers, "feature"), geometry


def _check_structure(path: Path, text: str) -> None:
    """GDAL passes over a feature of a misspelt type without a word."""
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path}: the GeoJSON is damaged or cut short ({error}). Export it again."
        ) from error
    features = content.get("features", [content]) if isinstance(content, dict) else None
    for number, feature in enumerate(features if isinstance(features, list) else [None], 1):
        kind = feature.get("type") if isinstance(feature, dict) else None
        if kind != "Feature":
            raise InputError(f"{path}, feature {number}: its type is {kind!r}. Make it 'Feature'.")


def _cell(value: object) -> str:
    if np.ndim(value) == 0 and pd.isna(value):  # type: ignore[arg-type]
        return ""
    if isinstance(value, np.ndarray):
        return str(value.tolist())
    return f"{value:.0f}" if isinstance(value, float) and value.is_integer() else str(value).strip()

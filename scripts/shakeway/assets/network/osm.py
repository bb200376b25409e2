"""OpenStreetMap's own files, as XML or PBF, through GDAL's driver."""

import io
import logging
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
from numpy.typing import NDArray

from shakeway.base.errors import InputError
from shakeway.files.cells import table_of_frame
from shakeway.files.tables import Table
from shakeway.files.text import read_bytes

_log = logging.getLogger(__name__)


def read_ways(path: Path) -> tuple[Table, NDArray[Any]]:
    """Those that have a `highway` tag, each with its own id as `link_id`."""
    content = read_bytes(path)
    if b"<!DOCTYPE" in content:
        raise InputError(f"{path}: the XML has a DOCTYPE, which is not read. Remove it.")
    is_xml = b"OSMHeader" not in content[:32]
    try:
        if is_xml and not content.rstrip().endswith(b"</osm>"):
            raise ValueError("GDAL would read as far as it goes")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # That the bytes come with no suffix.
            lines = pyogrio.read_dataframe(io.BytesIO(content), layer="lines")
    except (pyogrio.errors.DataLayerError, pyogrio.errors.DataSourceError, ValueError) as error:
        raise InputError(
            f"{path}: this OpenStreetMap file is damaged or cut short. Download it again."
        ) from error
    roads = lines[lines["highway"].notna()]
    if roads.empty:
        raise InputError(f"{path}: no way has a `highway` tag. Give an extract with roads.")
    _log.info(f"{path}: {len(roads):,} of its {len(lines):,} lines have a `highway` tag.")
    tags = pd.DataFrame(roads[["osm_id", "highway", "other_tags"]]).assign(link_id=roads["osm_id"])
    return table_of_frame(path, tags, "road"), np.asarray(roads.geometry.array)

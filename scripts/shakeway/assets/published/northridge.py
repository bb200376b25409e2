"""The bridges that the Northridge earthquake shook, and their damage.

The table is a student project's, and second-hand. Only its positions, years and states are taken:
its classes rest on a column that is no count of spans.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from shakeway.base.arrays import Floats, Texts

_SEISMIC_DESIGN_FROM = 1975
_COLUMNS = {
    "structure_number": "bridge_id",
    "longitude": "lon",
    "latitude": "lat",
    "year_built": "year_built",
    "Observed_damage": "state",
}


def import_northridge(path: Path) -> dict[str, pd.DataFrame]:
    table = pd.read_csv(path, usecols=list(_COLUMNS), dtype={"structure_number": str})
    table = table.rename(columns=_COLUMNS)
    table["hazus_class"] = class_by_year(table["year_built"].to_numpy())
    return {
        "bridges": table[["bridge_id", "lon", "lat", "hazus_class"]],
        "observed": table[["bridge_id", "state"]],
    }


def class_by_year(year_built: Floats) -> Texts:
    """As if all were of continuous concrete, like most of California's state bridges."""
    return np.where(year_built >= _SEISMIC_DESIGN_FROM, "HWB11", "HWB10")

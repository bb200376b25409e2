"""From the files of any published network to its plain tables."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from shakeway.assets.published.bay_area import import_tables, years_built
from shakeway.assets.published.northridge import class_by_year, import_northridge


def import_published(files: Mapping[str, Path], fragilities: str) -> dict[str, pd.DataFrame]:
    """From the files of `catalogue.files_of`, by role."""
    if "damage" in files:
        return import_northridge(files["damage"])
    tables = import_tables(files)
    if fragilities == "hazus_by_year":
        bridges = tables["bridges"].filter(regex="^(?!median_|beta$)")
        years = years_built(files["inventory"])[bridges["bridge_id"]].to_numpy()
        tables["bridges"] = bridges.assign(hazus_class=class_by_year(years))
    return tables

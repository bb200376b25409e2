"""The subset as tables, for users' own models."""

import logging

import numpy as np
import pandas as pd

from shakeway.assets.sites import Sites
from shakeway.base.arrays import Floats, distinct_rows
from shakeway.selection.subset import Subset
from shakeway.shaking.maps.plan import MapPlan

# OpenQuake rounds positions to this many decimals, and refuses two sites at one.
_OPENQUAKE_DECIMALS = 5
_log = logging.getLogger(__name__)


def subset_table(plan: MapPlan, subset: Subset) -> pd.DataFrame:
    return pd.DataFrame({**plan.columns(subset.maps), "rate": subset.rates})


def wide_maps(intensity: Floats, plan: MapPlan, subset: Subset, sites: Sites) -> pd.DataFrame:
    """One measure over (map, site), in the layout that `hazard.ready_made_maps` reads."""
    leading = subset_table(plan, subset).drop(columns="rupture_id")
    return pd.concat([leading, pd.DataFrame(intensity, columns=sites.ids)], axis=1)


def openquake_tables(
    intensity: Floats, measures: list[str], sites: Sites
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The ground-motion fields and their sites. Sites and events count from 0, as it demands."""
    positions = np.column_stack([sites.lon, sites.lat]).round(_OPENQUAKE_DECIMALS) + 0.0
    first, position = distinct_rows(positions)
    if differing := int((intensity != intensity[:, first[position]]).any(axis=(0, 2)).sum()):
        _log.warning(
            "OpenQuake takes one site at a position, so export/openquake holds the first one's "
            f"shaking. Sites left out whose shaking differs: {differing:,}."
        )
    event, site = np.indices((len(intensity), len(first))).reshape(2, -1)
    values = {f"gmv_{name}": intensity[:, first, i].ravel() for i, name in enumerate(measures)}
    lon, lat = positions[first].T
    return (
        pd.DataFrame({"site_id": site, "event_id": event, **values}),
        pd.DataFrame({"site_id": np.arange(len(first)), "lon": lon, "lat": lat}),
    )

"""The map of bridges by risk, as coordinates and classes for an SVG."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from shakeway.assets.network.shapes import Shapes
from shakeway.base.geo import middle, to_plane, unit_vectors

# Return periods, or chances of 1 in so many, that part the classes.
_EDGES = {False: (100, 475, 2475, 10_000), True: (2, 5, 20, 100)}
_COLOURS = ("#5b0a28", "#d55e00", "#e69f00", "#e6d95a", "#a9b4bd")
_MOST_POINTS = 300_000


def bridge_map(
    bridges: pd.DataFrame,
    rate: pd.Series,
    roads: Shapes | None,
    chosen: set[str],
    conditional: bool,
) -> dict[str, Any]:
    """Units are kilometres, with y downwards."""
    centre = middle(bridges["lon"].to_numpy(), bridges["lat"].to_numpy())

    def flat(lon_lat: Any) -> Any:
        return (to_plane(unit_vectors(*np.asarray(lon_lat).T), *centre) * [1, -1]).round(3)

    points, edges = flat(bridges[["lon", "lat"]]), _EDGES[conditional]
    low, span = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1)
    with np.errstate(divide="ignore"):
        period = 1 / rate.to_numpy()
    level = np.searchsorted(edges, period)
    marks = [
        {
            "x": x,
            "y": y,
            "id": id_,
            "name": name,
            "period": each,
            "colour": _COLOURS[grade],
            "chosen": id_ in chosen,
        }
        for (x, y), id_, name, each, grade in zip(
            points.tolist(),
            bridges["bridge_id"],
            bridges["name"],
            period.tolist(),
            level,
            strict=True,
        )
    ]
    lines = (
        Shapes(flat(roads.points), roads.first).paths()
        if roads and len(roads.points) <= _MOST_POINTS
        else []
    )
    unit = "" if conditional else " years"
    names = [
        f"1 in {edges[0]:,}{unit} or more often",
        *(f"1 in {a:,} to {b:,}" for a, b in pairwise(edges)),
        "rarer",
    ]
    return {
        "view": " ".join(
            f"{each:.3f}" for each in (*(low - 0.05 * span.max()), *(span + 0.1 * span.max()))
        ),
        "roads": "".join(
            dict.fromkeys("M" + "L".join(f"{x:g} {y:g}" for x, y in line) for line in lines)
        ),
        "bridges": sorted(marks, key=lambda mark: -mark["period"]),
        "legend": list(
            zip(names, _COLOURS, np.bincount(level, minlength=len(_COLOURS)).tolist(), strict=True)
        ),
    }

"""The surface projection of a fault, from its trace and dip."""

import numpy as np
import shapely
from pyproj import Geod

from shakeway.arrays import Floats
from shakeway.geo import EARTH_RADIUS_KM
from shakeway.hazard.ruptures import LocatedRuptures
from shakeway.study.hazard import Scenario

_SPHERE_IN_KM = Geod(a=EARTH_RADIUS_KM, b=EARTH_RADIUS_KM)


def outline_below(trace: Floats, dip: float, depth_range_km: float) -> shapely.Geometry:
    """The outline of a fault whose upper edge is `trace`, over (point, lon and lat).

    It dips to the right of the line from the first point to the last (Aki & Richards 1980).
    """
    if len(trace) == 1:
        return shapely.Point(trace[0])
    if dip == 90:
        return shapely.LineString(trace)
    forward, backward, _ = _SPHERE_IN_KM.inv(*trace[0], *trace[-1])
    strike = np.degrees(
        np.angle(np.exp(1j * np.radians(forward)) - np.exp(1j * np.radians(backward)))
    )
    across_km = depth_range_km / np.tan(np.radians(dip))
    moves = np.full((2, len(trace)), [[strike + 90], [across_km]])
    lower = np.column_stack(_SPHERE_IN_KM.fwd(*trace.T, *moves)[:2])
    return shapely.Polygon(np.vstack([trace, lower[::-1]]))


def scenario_rupture(scenario: Scenario) -> LocatedRuptures:
    depth_range = (scenario.bottom_km or scenario.top_km) - scenario.top_km
    return LocatedRuptures(
        ids=np.array(["scenario"]),
        source=np.array(["scenario"]),
        magnitude=np.array([scenario.magnitude], float),
        rate=np.array([scenario.rate or 1.0]),
        rake=np.array([scenario.rake], float),
        outline=np.array([outline_below(np.array(scenario.trace), scenario.dip, depth_range)]),
    )

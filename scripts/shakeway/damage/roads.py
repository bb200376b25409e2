"""Roads, which only permanent displacement damages (HAZUS, chapter 7)."""

import logging
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from shakeway.assets.network.model import Network
from shakeway.assets.network.shapes import Shapes
from shakeway.assets.sites import Sites
from shakeway.base.arrays import Integers, distinct_rows
from shakeway.base.coefficients import read_coefficients
from shakeway.base.errors import InputError
from shakeway.base.records import Record
from shakeway.base.units import METRES_PER_INCH
from shakeway.study.damage import RoadDamage

_STATES = ("slight", "moderate", "extensive_complete")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Roads(Record):
    """The two directions of a road are one, and suffer alike."""

    # Over links.
    road_of_link: Integers
    # Over roads: 0 for HRD1 and 1 for HRD2; and the site whose ground it shares, or -1.
    road_class: Integers
    site: Integers
    shapes: Shapes

    def sample(self, metres: csr_array, random: np.random.Generator) -> csr_array:
        """From metres over (damage map, road) to states from 1 to 3 over (damage map, link)."""
        rows = read_coefficients("hazus_roads")
        median = METRES_PER_INCH * np.array(
            [[float(r[f"pgd_{s}_in"]) for s in _STATES] for r in rows]
        )
        states = metres.sorted_indices()
        kind = self.road_class[states.indices]
        load = states.data * random.lognormal(0, np.array([float(r["beta"]) for r in rows])[kind])
        states.data = (load[:, None] > median[kind]).sum(axis=1).astype(np.uint8)
        states.eliminate_zeros()
        return states[:, self.road_of_link]


def find_roads(network: Network, sites: Sites, settings: RoadDamage) -> Roads:
    import shapely  # Slow to import, and most jobs only load the roads.

    if not network.shapes.known.any():
        raise InputError("damage.roads: the links have no positions. Add network.nodes.")
    ends = np.sort([network.tail, network.head], axis=0)
    first, road = distinct_rows(np.column_stack([*ends, network.shapes.middles().round(6)]))
    shapes, site = network.shapes.take(first), np.full(len(first), -1)
    lines, points = shapes.on_plane_with(sites.lon, sites.lat)
    near, nearest = shapely.STRtree(points).query_nearest(
        lines, settings.max_site_distance_km, all_matches=False
    )
    site[near] = nearest
    if len(near) < len(first):
        _log.warning(
            f"{len(first) - len(near):,} of {len(first):,} roads have no site within "
            f"{settings.max_site_distance_km:g} km, and so no liquefaction or landslides. Add "
            "sites "
            "along them, or raise damage.roads.max_site_distance_km."
        )
    given = network.road_class[first] if len(network.road_class) else np.zeros(len(first), int)
    return Roads(road, np.where(given, given, int(settings.road_class[-1])) - 1, site, shapes)

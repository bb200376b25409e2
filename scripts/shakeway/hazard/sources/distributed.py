"""Area and point sources, whose earthquakes are rectangles about their hypocentres."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from shakeway.base.arrays import Floats, Integers
from shakeway.base.geo import from_plane, middle, moved, to_plane, unit_vectors
from shakeway.hazard.sources.forecast import Forecast, numbered
from shakeway.hazard.sources.patches import Patches
from shakeway.hazard.sources.scaling import rupture_area_km2
from shakeway.hazard.sources.source import Events, Source
from shakeway.study.sources import RuptureSet


class Orientations(NamedTuple):
    """Over the combinations of nodal plane and hypocentral depth."""

    strike: Floats
    dip: Floats
    rake: Floats
    depth_km: Floats
    chance: Floats


@dataclass(frozen=True)
class Distributed(Source):
    # A point or a polygon, in degrees.
    region: shapely.Geometry
    orientations: Orientations
    top_km: float
    bottom_km: float
    scaling: str = "WC1994"
    aspect_ratio: float = 1.5

    def everywhere(self, events: Events, settings: RuptureSet) -> Forecast:
        points, share = self._grid(settings.area_spacing_km)
        shape = (len(points), len(self.orientations.chance), len(events.rate))
        self.refuse_too_many(float(np.prod(shape, dtype=float)))
        point, way, event = np.indices(shape).reshape(3, -1)
        rate = share[point] * self.orientations.chance[way] * events.rate[event]
        placed = Events(events.magnitude[event], rate, events.deviate[event])
        return self._forecast(placed, points[point], way)

    def at_random(
        self, events: Events, settings: RuptureSet, random: np.random.Generator
    ) -> Forecast:
        count, chance = len(events.rate), self.orientations.chance
        way = random.choice(len(chance), count, p=chance)
        if isinstance(self.region, shapely.Point):
            return self._forecast(events, np.repeat(self.extent()[0], count, axis=0), way)
        flat, centre = self._flat()
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(flat))
        area = shapely.area(triangles)
        corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        chosen = corners[random.choice(len(area), count, p=area / area.sum())]
        places = np.einsum("ec,eca->ea", random.dirichlet(np.ones(3), count), chosen)
        return self._forecast(events, unit_vectors(*from_plane(places, *centre)), way)

    def extent(self) -> tuple[Floats, float]:
        largest = self.recurrence.magnitude.max(keepdims=True) + 0.1
        area = float(rupture_area_km2(self.scaling, largest, 90, np.array([4.0]))[0])
        reach = np.sqrt(area * max(self.aspect_ratio, 1 / self.aspect_ratio))
        reach += area / (self.bottom_km - self.top_km)
        return unit_vectors(*shapely.get_coordinates(self.region).T), float(reach)

    def _flat(self) -> tuple[shapely.Geometry, tuple[float, float]]:
        centre = middle(*shapely.get_coordinates(self.region).T)
        flat = shapely.transform(self.region, lambda xy: to_plane(unit_vectors(*xy.T), *centre))
        return shapely.buffer(flat, 0), centre

    def _grid(self, spacing_km: float) -> tuple[Floats, Floats]:
        """The middle of the region's part in each square of a grid, and its share of the area."""
        if isinstance(self.region, shapely.Point):
            return self.extent()[0], np.ones(1)
        flat, centre = self._flat()
        west, south, east, north = flat.bounds
        self.refuse_too_many((east - west) * (north - south) / spacing_km**2)
        x, y = np.mgrid[west:east:spacing_km, south:north:spacing_km].reshape(2, -1)
        cells = shapely.box(x, y, x + spacing_km, y + spacing_km)
        shapely.prepare(flat)
        cut = ~shapely.contains(flat, cells)
        cells[cut] = shapely.intersection(flat, cells[cut])
        cells = cells[shapely.area(cells) > 0]
        places, area = shapely.get_coordinates(shapely.centroid(cells)), shapely.area(cells)
        return unit_vectors(*from_plane(places, *centre)), area / area.sum()

    def _forecast(self, events: Events, epicentre: Floats, way: Integers) -> Forecast:
        strike, dip, rake, depth, _ = (each[way] for each in self.orientations)
        area = rupture_area_km2(self.scaling, events.magnitude, rake, events.deviate)
        size = within_layer(area, self.aspect_ratio, dip, depth, self.top_km, self.bottom_km)
        patches = rectangles(epicentre, depth, strike, dip, *size)
        ids = numbered(f"{self.id}-", len(rake))
        return Forecast.of(ids, self.name, events.magnitude, events.rate, rake, patches)


def within_layer(
    area_km2: Floats, aspect_ratio: float, dip: Floats, depth: Floats, top: float, bottom: float
) -> tuple[Floats, Floats, Floats]:
    """A rupture's length, top and bottom: about its hypocentre, but moved to fit the layer."""
    sine = np.sin(np.radians(dip))
    height = np.minimum(np.sqrt(area_km2 / aspect_ratio) * sine, bottom - top)
    upper = np.clip(depth - height / 2, top, bottom - height)
    return area_km2 * sine / height, upper, upper + height


def rectangles(
    epicentre: Floats,
    depth: Floats,
    strike: Floats,
    dip: Floats,
    length: Floats,
    top: Floats,
    bottom: Floats,
) -> Patches:
    """Each in the plane through its hypocentre, and dipping to the right of its strike."""
    ahead, edges = np.outer(length, [-0.5, 0.5]), []
    for level in (top, bottom):
        right = np.where(dip < 90, (level - depth) / np.tan(np.radians(dip)), 0)[:, None]
        azimuth = strike[:, None] + np.degrees(np.arctan2(right, ahead))
        points = moved(epicentre[:, None], azimuth, np.hypot(ahead, right))
        edges.append(np.column_stack([points.reshape(-1, 3), np.repeat(level, 2)]))
    return Patches.between(edges[0], edges[1], np.full(len(length), 2), top <= 1e-9)

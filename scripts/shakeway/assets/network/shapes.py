"""The courses of links on the map."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from shakeway.base.arrays import Flags, Floats, Integers, offsets, owners, take_groups
from shakeway.base.geo import chord_to_km, middle, to_plane, unit_vectors
from shakeway.base.records import Record


@dataclass(frozen=True)
class Shapes(Record):
    """Line i runs through points[first[i]:first[i + 1]], in degrees. Unknown ones have none."""

    points: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    first: Integers = field(default_factory=lambda: np.zeros(1, np.int64))

    @classmethod
    def straight(cls, start: Floats, end: Floats) -> Self:
        known = np.isfinite(start + end).all(axis=1)
        return cls(
            np.stack([start, end], axis=1)[known].reshape(-1, 2), offsets(np.where(known, 2, 0))
        )

    @classmethod
    def of(cls, lines: NDArray[Any]) -> Self:
        import shapely  # Slow to import, and most jobs only load a network.

        return cls(shapely.get_coordinates(lines), offsets(shapely.get_num_coordinates(lines)))

    @property
    def known(self) -> Flags:
        return np.diff(self.first) > 1

    def take(self, which: Flags | Integers) -> Self:
        points, first = take_groups(self.first, which)
        return type(self)(self.points[points], first)

    def otherwise(self, other: Self) -> Self:
        """The other's line where this has none."""
        count = len(self.known)
        both = type(self)(
            np.vstack([self.points, other.points]),
            np.append(self.first, other.first[1:] + len(self.points)),
        )
        return both.take(np.arange(count) + count * ~self.known)

    def length_km(self) -> Floats:
        line, points = owners(self.first), unit_vectors(*self.points.T)
        steps = chord_to_km(np.linalg.norm(np.diff(points, axis=0), axis=1)) * (np.diff(line) == 0)
        return np.where(self.known, np.bincount(line[1:], steps, len(self.known)), np.nan)

    def middles(self) -> Floats:
        """The mean of each line's points."""
        sums = [np.bincount(owners(self.first), axis, len(self.known)) for axis in self.points.T]
        return np.column_stack(sums) / np.maximum(np.diff(self.first), 1)[:, None]

    def paths(self) -> list[Floats]:
        return [path for path in np.split(self.points, self.first[1:-1]) if len(path)]

    def lines(self) -> NDArray[Any]:
        import shapely

        lines = np.full(len(self.known), None, object)
        return (
            shapely.linestrings(self.points, indices=owners(self.first), out=lines)
            if self.known.any()
            else lines
        )

    def on_plane_with(self, lon: Floats, lat: Floats) -> tuple[NDArray[Any], NDArray[Any]]:
        """The lines, and these points, in km on one plane."""
        import shapely

        centre = middle(*self.points.T)
        flat = type(self)(to_plane(unit_vectors(*self.points.T), *centre), self.first)
        return flat.lines(), shapely.points(to_plane(unit_vectors(lon, lat), *centre))

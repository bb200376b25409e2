"""Ruptures with their surfaces."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np

from shakeway.base.arrays import Flags, Floats, Integers, Texts, offsets, take_groups
from shakeway.hazard.sources.patches import Patches
from shakeway.hazard.sources.ruptures import Ruptures

_BY_RUPTURE = ("ids", "source", "magnitude", "rate", "rake", "model")


@dataclass(frozen=True)
class Forecast(Ruptures):
    """Rupture r breaks patch[first_patch[r]:first_patch[r + 1]]. Ruptures can share patches."""

    rake: Floats
    # The ground-motion model, once one is assigned.
    model: Texts
    first_patch: Integers
    patch: Integers
    patches: Patches

    @classmethod
    def of(
        cls,
        ids: Texts,
        source: Texts | str,
        magnitude: Floats,
        rate: Floats,
        rake: Floats | float,
        patches: Patches,
        counts: Integers | None = None,
        patch: Integers | None = None,
    ) -> Self:
        """By default each rupture has one patch, and takes the patches in turn."""
        first = np.arange(len(ids) + 1) if counts is None else offsets(counts)
        patch = np.arange(first[-1]) if patch is None else patch
        sources, rakes = np.broadcast_to(source, len(ids)), np.broadcast_to(rake, len(ids))
        model = np.full(len(ids), "")
        return cls(
            ids, sources, magnitude, rate, rakes, model, first, patch.astype(np.int32), patches
        )

    def take(self, which: Flags | Integers | slice) -> Self:
        members, first = take_groups(self.first_patch, which)
        patch, used = self.patch[members], np.zeros(len(self.patches), bool)
        used[patch] = True
        return replace(
            self,
            **{name: getattr(self, name)[which] for name in _BY_RUPTURE},
            first_patch=first,
            patch=(np.cumsum(used, dtype=np.int32) - 1)[patch],
            patches=self.patches.take(used),
        )

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        starts = offsets(np.array([len(part.patches) for part in parts])).tolist()
        return cls(
            **{
                name: np.concatenate([getattr(part, name) for part in parts])
                for name in _BY_RUPTURE
            },
            first_patch=offsets(np.concatenate([np.diff(part.first_patch) for part in parts])),
            patch=np.concatenate(
                [p.patch + start for p, start in zip(parts, starts, strict=False)]
            ),
            patches=Patches.joined([part.patches for part in parts]),
        )

    def with_models(self, weights: Mapping[str, float]) -> Self:
        """A copy of every rupture for each model, with that share of its rate."""
        names = np.repeat(list(weights), len(self))
        if len(weights) == 1:
            return replace(self, model=names)
        copies = self.take(np.tile(np.arange(len(self)), len(weights)))
        rate = copies.rate * np.repeat(list(weights.values()), len(self))
        return replace(copies, ids=copies.ids + "/" + names, rate=rate, model=names)

    def outlines(self) -> Iterator[str]:
        """Each rupture's projection onto the surface, as WKT."""
        wkt = cache(self.patches.wkt)
        for members in np.split(self.patch, self.first_patch[1:-1]):
            parts = ", ".join(map(wkt, members.tolist()))
            yield parts if len(members) == 1 else f"GEOMETRYCOLLECTION ({parts})"


def numbered(prefix: str, count: int) -> Texts:
    return prefix + np.arange(count).astype(f"U{len(str(count))}")

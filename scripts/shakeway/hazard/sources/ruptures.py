"""What is known of every rupture, wherever its medians come from."""

from dataclasses import dataclass, fields
from typing import Self

from shakeway.base.arrays import Flags, Floats, Integers, Texts
from shakeway.base.records import Record


@dataclass(frozen=True)
class Ruptures(Record):
    ids: Texts
    source: Texts
    magnitude: Floats
    rate: Floats

    def __len__(self) -> int:
        return len(self.ids)

    def take(self, which: Flags | Integers | slice) -> Self:
        return type(self)(*(getattr(self, each.name)[which] for each in fields(self)))

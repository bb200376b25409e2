"""Intensity measures: PGA, PGV and SA(period)."""

import re
from typing import NamedTuple

from shakeway.base.errors import InputError

_SPECTRAL = re.compile(r"SA[ _]*\(? *([0-9]+\.?[0-9]*|\.[0-9]+) *S? *\)?")


class Measure(NamedTuple):
    kind: str
    period: float = 0.0

    def __str__(self) -> str:
        return f"SA({self.period!r})" if self.kind == "SA" else self.kind

    @property
    def unit(self) -> str:
        return "cm/s" if self.kind == "PGV" else "g"


def parse_measure(text: str) -> Measure:
    """Read a measure in any usual spelling: `sa(1)` is `SA(1.0)`."""
    name = text.strip().upper()
    if name in ("PGA", "PGV"):
        return Measure(name)
    match = _SPECTRAL.fullmatch(name)
    if match is None or float(match[1]) == 0:
        raise InputError(
            f"{text!r} is not an intensity measure. Write PGA, PGV or SA(period in s), as SA(1.0)."
        )
    return Measure("SA", float(match[1]))

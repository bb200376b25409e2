"""Intensity measures: PGA, PGV and SA(period)."""

import re
from typing import TYPE_CHECKING, NamedTuple

from shakeway.base.errors import InputError

if TYPE_CHECKING:  # The Snakefile imports this module, and must not load NumPy.
    from shakeway.files.tables import Column, Table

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


def measure_names(table: "Table", column: "Column", default: str) -> list[str]:
    """A column of measures, in our spelling."""
    cells, names = table.text(column, default=""), {"": default}
    for cell in dict.fromkeys(filter(None, cells.tolist())):
        try:
            names[cell] = str(parse_measure(cell))
        except InputError:
            table.refuse(cells == cell, column, "is no measure. Write PGA, PGV or, say, SA(1.0).")
    return [names.get(cell, default) for cell in cells.tolist()]

"""What the readers of source files hand over."""

from collections.abc import Callable, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from shakeway.hazard.sources.forecast import Forecast
from shakeway.hazard.sources.source import Source

# Changes an NRML source's element, in place. It is given the source's name for its errors.
Edit = Callable[[Element, str], None]


class Entry(NamedTuple):
    item: Source | Forecast
    # What a logic tree calls it.
    label: str = ""
    # The chance that it is the active one among sources that exclude each other.
    share: float = 1.0
    # Reads an NRML source again, with these changes.
    edited: Callable[[Sequence[Edit]], Source] | None = None

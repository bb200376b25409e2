"""The kinds of tectonic region that a ground-motion model can suit."""

import re

CRUST, STABLE = "active shallow crust", "stable continental crust"
INTERFACE, SLAB = "subduction interface", "subduction slab"
EXAMPLES = {
    CRUST: "BSSA14",
    STABLE: "Rietbrock13",
    INTERFACE: "AbrahamsonEtAl2015SInter",
    SLAB: "AbrahamsonEtAl2015SSlab",
}
# The first that matches decides: "Subduction Interface" and "Stable Shallow Crust" match two.
_WORDS = {
    INTERFACE: "interface|interplate|megathrust",
    SLAB: "slab",
    STABLE: "stable|craton",
    CRUST: "active|crust",
}


def kind_of_region(region: str) -> str | None:
    """A source names its region in free text. None if that text does not tell the kind."""
    return next((kind for kind, words in _WORDS.items() if re.search(words, region.lower())), None)

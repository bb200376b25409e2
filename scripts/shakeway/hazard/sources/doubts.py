"""Warnings of sources that can be read, but are unlikely to give the hazard that was meant."""

import logging
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

from shakeway.base.arrays import Flags
from shakeway.base.errors import grave, listing
from shakeway.hazard.sources.curved import TOO_LARGE
from shakeway.hazard.sources.ledger import Ledger

_log = logging.getLogger(__name__)


def warn_if_lost(ledger: Ledger) -> None:
    if rate := ledger.rate_of(TOO_LARGE):
        _log.warning(
            f"{rate:.3g} earthquakes a year fit nowhere on their kite faults, whose ruptures keep "
            "their aspect ratio. They are left out, as in OpenQuake."
        )


def warn_if_repeated(files: Sequence[tuple[Path, set[str], Flags]]) -> None:
    """Each file comes with its sources, and the paths of the logic tree that have it."""
    for (one, ours, here), (other, theirs, there) in combinations(files, 2):
        if (here & there).any() and (shared := ours & theirs):
            _log.warning(
                grave(
                    f"{one} and {other} both have the sources {listing(sorted(shared))}, and "
                    "their rates are added. If they are alternatives, make them branches of a "
                    "logic tree, in hazard.logic_tree.sources."
                )
            )

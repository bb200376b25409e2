"""Warnings of sources that can be read, but are unlikely to give the hazard that was meant."""

import logging
from collections.abc import Mapping
from itertools import combinations
from pathlib import Path

from shakeway.base.errors import grave, listing

_log = logging.getLogger(__name__)


def warn_if_repeated(sources: Mapping[Path, set[str]]) -> None:
    for one, other in combinations(sources, 2):
        if shared := sources[one] & sources[other]:
            _log.warning(
                grave(
                    f"{one} and {other} both have the sources {listing(sorted(shared))}, and "
                    "their rates are added. If they are branches of a logic tree, give each file "
                    "its own variant in `sweep`."
                )
            )

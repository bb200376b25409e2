"""Checking the inputs of an earthquake that has happened."""

import logging
import tempfile
from pathlib import Path

from shakeway.assets.published.earthquakes import reading_of, shakemap_files
from shakeway.assets.sites import Sites
from shakeway.base.errors import InputError
from shakeway.shaking.recorded.shakemap import read_shakemap
from shakeway.study.recorded import ShakeMap

_log = logging.getLogger(__name__)


def check_shakemap(shakemap: ShakeMap, sites: Sites, measures: list[str], in_run: bool) -> None:
    reading, published = reading_of(shakemap), shakemap.published
    if shakemap.grid:
        read_shakemap(shakemap.grid, sites, measures, reading, shakemap.uncertainty)
    elif published and published.folder:
        from shakeway.assets.published.retrieval import retrieve_shakemap  # Slow to import.

        with tempfile.TemporaryDirectory() as scratch:
            for file in shakemap_files(shakemap, measures):
                retrieve_shakemap(file, Path(scratch, file.name), published)
            try:
                read_shakemap(Path(scratch), sites, measures, reading, shakemap.uncertainty)
            except InputError as error:
                raise InputError(str(error).replace(scratch, published.name)) from error
    elif not in_run:
        _log.warning("The published ShakeMap is not checked, as only a run downloads it.")

"""Checking the inputs of an earthquake that has happened."""

import logging
import tempfile
from pathlib import Path

from shakeway.assets.bridges.model import Bridges
from shakeway.assets.published.earthquakes import reading_of, shakemap_files
from shakeway.assets.sites import Sites
from shakeway.base.errors import InputError
from shakeway.base.measures import parse_measure
from shakeway.checking.findings import Findings
from shakeway.damage.observed import read_inspected, read_observed
from shakeway.shaking.fields.kernels import Kernel
from shakeway.shaking.fields.residual_model import residual_model
from shakeway.shaking.maps.plan import count_maps
from shakeway.shaking.recorded.residuals import warn_of_unrecorded
from shakeway.shaking.recorded.shakemap import read_shakemap
from shakeway.shaking.recorded.stations import Stations, read_stations
from shakeway.study.hazard import Hazard
from shakeway.study.maps import Maps
from shakeway.study.recorded import ShakeMap
from shakeway.study.settings import Study

# With fewer, the tails of the damage rest on a handful of maps.
_ENOUGH_MAPS = 500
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


def check_stations(hazard: Hazard, maps: Maps, sites: Sites | None, findings: Findings) -> None:
    stations = findings.attempt(read_stations, hazard.stations, sites, hazard.measures)
    findings.attempt(_check_recorded, findings.sound(stations), hazard.measures, maps)


def _check_recorded(stations: Stations, names: list[str], maps: Maps) -> None:
    measures = [parse_measure(name) for name in names]
    # Each measure will have a range of its own.
    own = {measure: Kernel("stable", 1 + index) for index, measure in enumerate(measures)}
    model = residual_model(maps, measures, own if maps.correlation.model == "fitted" else None)
    warn_of_unrecorded(stations, names, model)


def check_observations(
    study: Study, bridges: Bridges | None, published: Path | None, findings: Findings
) -> None:
    findings.attempt(read_inspected, study.damage.inspected, bridges)
    if not (fit := study.calibration):
        return
    table = None if fit.counts else fit.observed or published
    if bridges and (table or fit.counts):
        findings.attempt(read_observed, path=table, bridges=bridges, settings=fit)
    findings.attempt(_check_enough_maps, findings.attempt(count_maps, study.maps, 1))


def _check_enough_maps(maps: int) -> None:
    if maps < _ENOUGH_MAPS:
        _log.warning(
            f"calibration: with {maps:,} maps, the factor's interval is rough and tends to be too "
            f"narrow. Raise maps.total to {_ENOUGH_MAPS} or more."
        )

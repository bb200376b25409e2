"""From a study's source files to its forecast."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from shakeway.assets.published.catalogue import UCERF3
from shakeway.assets.sites import Sites
from shakeway.base.errors import InputError
from shakeway.base.geo import unit_vectors
from shakeway.base.streams import stream
from shakeway.files.kinds import kind_of
from shakeway.files.text import File
from shakeway.hazard.sources.background import find_background, read_background
from shakeway.hazard.sources.doubts import warn_if_repeated
from shakeway.hazard.sources.fault_system import read_fault_system, system_in_archive
from shakeway.hazard.sources.filters import TOO_FAR, nothing_left, passing
from shakeway.hazard.sources.folders import fault_system_folder
from shakeway.hazard.sources.forecast import Forecast
from shakeway.hazard.sources.layer import read_source_layer
from shakeway.hazard.sources.ledger import Ledger
from shakeway.hazard.sources.listed import scenario_rupture
from shakeway.hazard.sources.nrml.model import read_nrml
from shakeway.hazard.sources.reach import Reach
from shakeway.hazard.sources.source import MOST_RUPTURES, Source
from shakeway.study.sources import Forecasting

_log = logging.getLogger(__name__)


def build_forecast(
    paths: Sequence[Path], settings: Forecasting, sites: Sites, seed: int
) -> tuple[Forecast, Ledger]:
    ledger, parts, count = Ledger(), [], 0
    reach = Reach(sites, settings.max_distance_km or np.inf)
    for part in _ruptures(paths, settings, sites, seed, reach, ledger):
        kept = passing(part, settings, ledger, reach.holds(part))
        parts.append(part if kept.all() else part.take(kept))
        if (count := count + int(kept.sum())) > MOST_RUPTURES:
            raise InputError(
                f"hazard.sources: they give more ruptures than the limit, {MOST_RUPTURES:,}. Set "
                "hazard.max_distance_km or min_magnitude, or widen the spacings in hazard.ruptures."
            )
    if not count:
        raise nothing_left(" + ".join(map(str, paths)) or "hazard.scenario", ledger)
    forecast = Forecast.joined(parts)
    ledger.note("kept", len(forecast), forecast.rate.sum())
    return forecast.with_models(settings.weights), ledger


def _ruptures(
    paths: Sequence[Path],
    settings: Forecasting,
    sites: Sites,
    seed: int,
    reach: Reach,
    ledger: Ledger,
) -> Iterator[Forecast]:
    if settings.scenario:
        yield scenario_rupture(settings.scenario)
    # Both files of the USGS layout may be listed.
    paths = list(dict.fromkeys(fault_system_folder(path) or path for path in paths))
    known: dict[Path, set[str]] = {}
    for number, path in enumerate(paths, 1):
        items = _read(path, settings, sites, ledger)
        if len(paths) > 1:
            known[path] = _identities(items, has_ids=kind_of(path) == "nrml")
        for index, item in enumerate(items):
            step, random = f"read from {path.name}", stream(seed, f"catalogue {number}", index)
            if isinstance(item, Source) and reach.misses(*item.extent(settings.ruptures)):
                ledger.note(step, 0, item.recurrence.rate.sum())
                ledger.note(TOO_FAR, 0, item.recurrence.rate.sum())
                continue
            if isinstance(item, Source):
                part, _, left_out = item.ruptures(settings.ruptures, random, reach)
                for reason, rate in (left_out or {}).items():
                    ledger.note(step, 0, rate)
                    ledger.note(reason, 0, rate)
            else:
                part = item
            if isinstance(item, Forecast) and (years := settings.ruptures.years):
                occurrences = random.poisson(item.rate * years)
                part = replace(item, rate=occurrences / years).take(occurrences > 0)
            ledger.note(step, len(part), part.rate.sum())
            if len(part):
                yield replace(part, ids=f"{number}:" + part.ids) if len(paths) > 1 else part
    warn_if_repeated(known)


def _identities(items: Sequence[Source | Forecast], has_ids: bool) -> set[str]:
    """A layer's sources have only their names."""
    names: set[str] = set()
    for item in items:
        if isinstance(item, Source):
            names.add(item.id if has_ids else item.name)
        else:
            names.update(item.source.tolist())
    return names


def _read(
    path: Path, settings: Forecasting, sites: Sites, ledger: Ledger
) -> Sequence[Source | Forecast]:
    kind, step = kind_of(path), settings.ruptures.magnitude_step
    if kind == "nrml":
        return read_nrml(path, step, settings.skip_unsupported, ledger)
    system: File | None = fault_system_folder(path)
    if kind == "zip":
        system = system_in_archive(path, UCERF3.folder if path.name == UCERF3.name else "")
    if system is None:
        return read_source_layer(path, step)
    found = [read_fault_system(system, unit_vectors(sites.lon, sites.lat).mean(axis=0))]
    grid = find_background(system)
    if grid and settings.background:
        found.append(read_background(system, grid))
        _log.info(
            f"{path.name} has background seismicity, {np.sum(found[1].rate):.4g} earthquakes a "
            "year, and it is used."
        )
    elif grid:
        ledger.note(f"background seismicity of {path.name}, not used", 0, np.nan)
        _log.log(
            logging.WARNING if settings.background is None else logging.INFO,
            f"{path.name} has background seismicity, in {grid.name}, and it is not used. "
            "Set hazard.background: true to use it.",
        )
    else:
        _log.log(
            logging.WARNING if settings.background else logging.INFO,
            f"{path.name} has no background seismicity.",
        )
    return found

"""`shakeway check`: read every input with the readers of a run, and compute nothing."""

import logging
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import numpy as np

from shakeway.damage.bridges import read_bridge_ids, read_bridges
from shakeway.damage.closures import read_bridge_links, read_closures
from shakeway.errors import InputError
from shakeway.fields.between_measures import correlation_matrix
from shakeway.fields.residual_model import residual_model
from shakeway.files.results import write_csv
from shakeway.gmm import predict
from shakeway.hazard.sites import Sites, read_sites, sites_of_grid
from shakeway.maps.plan import map_counts
from shakeway.maps.ready_made import read_ready_made
from shakeway.measures import parse_measure
from shakeway.network.reading import read_network
from shakeway.network.routes import find_routes
from shakeway.opensha.export import is_export, read_export
from shakeway.published.bay_area import import_tables
from shakeway.published.catalogue import BAY_AREA
from shakeway.published.retrieval import verified
from shakeway.risk.user_metrics import check_user_metrics
from shakeway.sources.assembly import build_forecast
from shakeway.sources.ledger import Ledger
from shakeway.study.hazard import Hazard
from shakeway.study.network import TABLES
from shakeway.study.settings import Study
from shakeway.study.variogram import Variogram
from shakeway.variogram.analysis import Analysis
from shakeway.variogram.records import read_records

Result = TypeVar("Result")
_log = logging.getLogger(__name__)


class _Problems(list[str]):
    def attempt(self, read: Callable[..., Result], *needed: Any, **given: Any) -> Result | None:
        """Note an error and go on. A reader is skipped if something that it needs is missing."""
        if any(each is None for each in needed):
            return None
        try:
            return read(*needed, **given)
        except InputError as error:
            self.append(str(error))
            return None


def check_study(study: Study) -> list[str]:
    """The errors, at most one for each file. Warnings are logged."""
    problems = _Problems()
    with TemporaryDirectory() as scratch:
        tables = problems.attempt(_published_tables, study, Path(scratch)) or {}
        tables |= {name: getattr(study.network, name) for name in study.network.given(*TABLES)}
        _check_network(study, tables, problems)
        if study.hazard:
            table = study.site_table if study.sites else tables.get("bridges")
            sites = problems.attempt(read_sites, table, study.sites is None, study.has_medians)
            sites = sites or problems.attempt(sites_of_grid, study.site_grid)
            problems.attempt(
                read_bridges, tables.get("bridges"), sites, study.damage_measure, study.damage
            )
            problems.attempt(_check_hazard, study, study.hazard, sites=sites)
    problems.attempt(check_user_metrics, study.risk.user_metrics)
    problems.attempt(_check_records, study.variogram)
    return list(dict.fromkeys(problems))


def _published_tables(study: Study, scratch: Path) -> dict[str, Path]:
    published = study.network.published
    if not published:
        return {}
    if not published.folder:
        _log.warning("The published network is not checked, as only a run downloads it.")
        return {}
    files = {role: verified(file, published.folder) for role, file in BAY_AREA.items()}
    for name, table in import_tables(**files).items():
        write_csv(scratch / f"{name}.csv", table)
    return {name: scratch / f"{name}.csv" for name in TABLES}


def _check_network(study: Study, tables: dict[str, Path], problems: _Problems) -> None:
    settings = study.network
    network = problems.attempt(
        read_network,
        tables.get("links"),
        tables.get("demand"),
        nodes=settings.nodes,
        settings=settings,
    )
    problems.attempt(find_routes, network, settings)
    bridge_ids = problems.attempt(read_bridge_ids, tables.get("bridges"))
    link_ids = network.link_ids if network else None
    problems.attempt(read_bridge_links, tables.get("bridge_links"), bridge_ids, link_ids)
    problems.attempt(read_closures, study.traffic.closures, bridge_ids)


def _check_hazard(study: Study, hazard: Hazard, sites: Sites | None) -> None:
    if hazard.ready_made_maps:
        if sites:
            _log.info(
                f"{len(read_ready_made(hazard.ready_made_maps, sites)[0]):,} ready-made maps."
            )
        return
    measures = [parse_measure(name) for name in hazard.measures]
    if study.maps.correlation.model == "fitted":
        correlation_matrix(measures, study.maps.between_measures.model)
    else:
        residual_model(study.maps, measures)
    if not hazard.opensha:
        for name in hazard.measures:
            for model in hazard.weights:
                predict(model, name, mag=6, rake=0, rjb=10, vs30=760)
        if not sites or hazard.published:
            return
        count = len(build_forecast(hazard.sources or [], hazard, sites, study.seed)[0])
    elif not is_export(hazard.opensha):
        raise InputError(
            f"hazard.opensha.folder: there is no OpenSHA export in {hazard.opensha.folder}. "
            "Run the study: it writes the sites file and prints the command that makes one."
        )
    elif sites:
        count = len(read_export(hazard.opensha, sites, hazard.measures, hazard, Ledger()).ruptures)
    else:
        return
    _log.info(f"{count:,} ruptures and {map_counts(study.maps, np.ones(count)).sum():,} maps.")


def _check_records(settings: Variogram) -> None:
    records = read_records(settings.records, settings.events, settings)
    for measure in records.z:
        Analysis(records, measure, settings, seed=0)

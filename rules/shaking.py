"""From medians to ground-motion maps, and fitting their correlation to records."""

from collections.abc import Iterator

from shakeway.assets.published.earthquakes import reading_of, shakemap_files
from shakeway.checking.size import Size
from shakeway.study.hazard import Hazard, Shaking
from shakeway.study.recorded import ShakeMap
from shakeway.study.settings import Study
from shakeway.workflow.costs import Cost
from shakeway.workflow.rule import (
    Rule,
    draws,
    draws_and_parts,
    many_threads,
    parts,
    threads_for_size,
)

TARGETS = {"maps": "`hazard`", "variogram": "`variogram.records`"}
# Beyond this many sites, no covariance is factored.
_MOST_FACTORED = 10_000


def rules(study: Study) -> Iterator[Rule]:
    if study.variogram:
        yield Rule(
            "fit_variogram",
            "Fitting the semivariograms",
            reads={"records": study.variogram.records, "events": study.variogram.events},
            writes={
                "residuals": "variogram/residuals.csv",
                "bins": "variogram/semivariograms.csv",
                "fits": "variogram/fits.csv",
                "model": "variogram/model.json",
            },
            params={"settings": study.variogram.values(), "seed": study.seed},
            threads=many_threads,
        )
    if not study.hazard:
        return
    if study.shakemap:
        yield from _shakemap(study.shakemap, study.hazard.measures)
    if study.hazard.stations:
        yield from _stations(study, study.hazard)
    yield from _simulated(study, study.hazard) if study.has_medians else _ready(study, study.hazard)
    yield Rule(
        "count_hazard",
        "Counting the hazard in the {draw}maps",
        reads={"maps": "{draw}maps/*.nc", "plan": "{draw}work/plan.npz"},
        writes={"hazard": "{draw}work/hazard.npz"},
        params={"periods": study.return_period_range.values()},
        each=draws(study),
        cost=lambda size: Cost(1.5e-7 * size.maps * size.curves, memory_mb=8e-4 * size.maps),
        threads=threads_for_size,
    )


def _shakemap(shakemap: ShakeMap, measures: list[str]) -> Iterator[Rule]:
    published = [f"published/shakemap/{file.name}" for file in shakemap_files(shakemap, measures)]
    if shakemap.published:
        yield Rule(
            "retrieve_shakemap",
            "Retrieving the ShakeMap",
            writes={"targets": published},
            params={"published": shakemap.published.model_dump(), "measures": measures},
            local=True,
        )
    yield Rule(
        "import_shakemap",
        "Reading the ShakeMap",
        reads={
            "grid": shakemap.grid,
            "uncertainty": shakemap.uncertainty,
            "published": published,
            "sites": "work/sites.npz",
        },
        writes={"forecast": "work/forecast.nc"},
        params={"settings": reading_of(shakemap).values(), "measures": measures},
        cost=lambda size: Cost(seconds=5, memory_mb=500 + 2e-4 * size.curves),
    )


def _stations(study: Study, hazard: Hazard) -> Iterator[Rule]:
    read = {"evidence": "work/stations.npz", "residuals": "station_residuals.csv"}
    yield Rule(
        "read_stations",
        "Reading the stations' records",
        reads={
            "records": hazard.stations,
            "forecast": "work/forecast.npz",
            "sites": "work/sites.npz",
        },
        writes=read,
        params={"shaking": hazard.as_for(Shaking), "usual_sigma": hazard.station_sigma},
    )
    yield Rule(
        "condition_medians",
        "Conditioning the medians on the records",
        reads={
            **read,
            "medians": "medians.nc",
            "sites": "work/sites.npz",
            "fitted": _fitted(study),
        },
        writes={"conditioned": "conditioned.nc"},
        params={"settings": study.maps.values("correlation", "between_measures")},
        cost=lambda size: Cost(5e-5 * size.curves, _kriging_mb(size)),
        targets=["medians"],
    )


def _fitted(study: Study) -> str | None:
    return "variogram/model.json" if study.maps.correlation.model == "fitted" else None


def _kriging_mb(size: Size) -> float:
    """For up to a thousand stations, whose correlations with the sites are kept if they fit."""
    return 300 + min(4e-3 * size.curves, 1500) + 1e-4 * size.curves


def _simulated(study: Study, hazard: Hazard) -> Iterator[Rule]:
    yield Rule(
        "plan_maps",
        "Sharing out the {draw}maps",
        reads={
            "medians": "medians.nc",
            "exact": "work/exact_hazard.npz" if study.samples_by_importance else None,
            "reduced": "work/reduced.npz",
        },
        writes={"plan": "{draw}work/plan.npz"},
        params={"settings": study.maps.values("per_rupture", "total"), "seed": study.seed},
        each=draws(study),
    )
    yield Rule(
        "simulate_maps",
        "Simulating {draw}maps, part {part}",
        reads={
            "medians": "medians.nc",
            "sites": "work/sites.npz",
            "plan": "{draw}work/plan.npz",
            "fitted": _fitted(study),
            "evidence": "work/stations.npz",
            "factors": study.site_response.factors,
        },
        writes={"maps": "{draw}maps/{part}.nc"},
        params={
            "settings": study.maps.simulation,
            "truncation": hazard.truncation,
            "response": study.site_response.values(),
            "seed": study.seed,
        },
        each=draws_and_parts(study),
        cost=lambda size: _simulation_cost(
            size, size.maps / study.maps.parts, bool(hazard.stations)
        ),
        threads=threads_for_size,
        targets=["maps"],
    )


def _ready(study: Study, hazard: Hazard) -> Iterator[Rule]:
    yield Rule(
        "import_maps",
        "Reading the ready-made maps",
        reads={
            "table": hazard.ready_made_maps,
            "sites": "work/sites.npz",
            "factors": study.site_response.factors,
        },
        writes={"plan": "work/plan.npz", "maps": [f"maps/{part}.nc" for part in parts(study)]},
        params={
            "measures": hazard.measures,
            "response": study.site_response.values(),
            "seed": study.seed,
        },
        targets=["maps"],
    )


def _simulation_cost(size: Size, maps: float, has_stations: bool) -> Cost:
    values, factored = maps * size.curves, min(size.sites, _MOST_FACTORED)
    drawing, mixing, factoring = 6e-8 * values, 4e-11 * values * factored, 2e-11 * factored**3
    return Cost(
        seconds=drawing + mixing + factoring,
        memory_mb=1.6e-5 * factored**2
        + 5e-4 * size.sites
        + 1e-4 * size.maps
        + has_stations * _kriging_mb(size),
        disk_mb=(4 * values + 100 * maps) / 1e6,
    )

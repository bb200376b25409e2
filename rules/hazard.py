"""From sources, or an OpenSHA export, to the exact hazard and the medians."""

from collections.abc import Iterator
from pathlib import Path

from shakeway.assets.published.catalogue import UCERF3
from shakeway.checking.size import Size
from shakeway.hazard.opensha.folder import ExportFolder
from shakeway.study.hazard import Hazard, Shaking
from shakeway.study.settings import Study
from shakeway.study.sources import Filters
from shakeway.workflow import costs
from shakeway.workflow.costs import Cost
from shakeway.workflow.rule import (
    MANY_THREADS,
    Rule,
)

TARGETS = dict.fromkeys(
    ["medians", "hazard", "opensha_sites"],
    "`hazard` with `opensha`, `sources`, `published` or `scenario`",
)
# A netCDF file of medians if they are imported, and else the ruptures as .npz.
_FORECAST = "work/forecast.*"
_OF_BRANCHES = [
    *(
        f"logic_tree/hazard_{name}.csv"
        for name in ("fractiles", "branches", "averaged", "sensitivity")
    ),
    "logic_tree/hazard.json",
]


def rules(study: Study) -> Iterator[Rule]:
    if study.hazard and study.has_medians:
        if not study.shakemap:
            yield from _forecast(study, study.hazard)
        yield from _motion(study, study.hazard)


def _forecast(study: Study, hazard: Hazard) -> Iterator[Rule]:
    yield Rule(
        "write_opensha_sites",
        "Writing the sites file for OpenSHA",
        reads={"sites": "work/sites.npz"},
        writes={"target": "opensha/sites.csv"},
        params={"rock_vs30": study.site_response.rock},
        targets=["opensha_sites"],
        on_request=True,
        group="inputs",
    )
    wheel = f"published/{UCERF3.name}"
    if hazard.published:
        yield Rule(
            "retrieve_forecast",
            "Retrieving UCERF3",
            writes={"target": wheel},
            params={"published": hazard.published.model_dump()},
            local=True,
        )
    if export := hazard.opensha:
        yield Rule(
            "import_opensha",
            "Reading the OpenSHA export",
            reads={
                "sites": "work/sites.npz",
                "sites_for_opensha": "opensha/sites.csv",
                "export": ExportFolder(export.folder, export.model).files_for(hazard.measures),
            },
            writes={"forecast": "work/forecast.nc", "account": "forecast.csv"},
            params={
                "settings": export.model_dump(),
                "measures": hazard.measures,
                "filters": hazard.as_for(Filters),
                "rock_vs30": study.site_response.rock,
            },
            cost=costs.of_export,
        )
    else:
        tree = hazard.logic_tree
        yield Rule(
            "read_forecast",
            "Making the ruptures",
            reads={
                "sites": "work/sites.npz",
                "sources": hazard.sources or wheel,
                "named_in_settings": [hazard.job, *tree.files, *hazard.scenario_files],
            },
            writes={
                "forecast": "work/forecast.npz",
                "account": "forecast.csv",
                "branches": "work/branches.npz" if hazard.has_tree else None,
                "listing": "logic_tree/branches.csv" if hazard.has_tree else None,
            },
            params={
                "settings": hazard.forecasting,
                "measures": hazard.measures if isinstance(tree.models, Path) else [],
                "seed": study.seed
                if hazard.ruptures.years or tree.given("sources", "models")
                else 0,
            },
            cost=costs.of_ruptures,
        )


def _motion(study: Study, hazard: Hazard) -> Iterator[Rule]:
    forecast = {"forecast": _FORECAST, "sites": "work/sites.npz"}
    motion = {"shaking": hazard.as_for(Shaking), "response": study.site_response.values()}
    yield Rule(
        "integrate_hazard",
        "Integrating the exact hazard",
        reads=forecast
        | {"branches": "work/branches.npz"}
        | ({"forecast": "conditioned.nc"} if hazard.stations else {}),
        writes={
            "exact": "work/exact_hazard.npz",
            "hazard_maps": "hazard_maps.csv",
            "by_source": "disaggregation/sources.csv",
            "by_bin": "disaggregation/magnitude_distance.csv",
            "of_branches": _OF_BRANCHES if hazard.has_tree else None,
        },
        params={
            **motion,
            "truncation": hazard.truncation,
            "periods": study.return_period_range.values(),
            "mapped_periods": study.mapped_periods,
            "detailed_sites": hazard.disaggregation.sites,
            "levels": hazard.logic_tree.fractiles,
            "is_conditional": study.is_conditional,
        },
        cost=lambda size: Cost(3e-7 * size.forecast_ruptures * size.curves, _memory_mb(size)),
        threads=_threads_for_pairs,
        targets=["hazard"],
    )
    if hazard.reduce:
        yield Rule(
            "reduce_forecast",
            "Reducing the forecast",
            reads={**forecast, "exact": "work/exact_hazard.npz"},
            writes={
                "reduced": "work/reduced.npz",
                "table": "reduced_ruptures.csv",
                "score": "work/reduction.json",
            },
            params={
                **motion,
                "truncation": hazard.truncation,
                "settings": hazard.reduce.values(),
                "seed": study.seed,
            },
            cost=lambda size: Cost(60 + _medians_cost(size).seconds, _memory_mb(size)),
            threads=_threads_for_pairs,
        )
    yield Rule(
        "compute_medians",
        "Computing medians",
        reads={**forecast, "reduced": "work/reduced.npz"},
        writes={"medians": "medians.nc"},
        params=motion,
        cost=_medians_cost,
        threads=_threads_for_pairs,
        targets=["medians"],
    )


def _threads_for_pairs(input_megabytes: float) -> int:
    """The work goes with ruptures times sites, so small files can mean much of it."""
    return 1 if input_megabytes < 0.5 else MANY_THREADS


def _memory_mb(size: Size) -> float:
    return 2e-3 * (size.forecast_ruptures + size.curves)


def _medians_cost(size: Size) -> Cost:
    # Three single-precision numbers for each curve, and two distances for each site.
    bytes_per_rupture = 4 * (3 * size.curves + 2 * size.sites)
    return Cost(
        seconds=1e-6 * size.ruptures * size.curves,
        memory_mb=_memory_mb(size) + 3e-4 * size.sites,
        disk_mb=size.ruptures * bytes_per_rupture / 1e6,
    )

"""Choosing a small subset of the maps, checking it, and exporting it."""

from collections.abc import Iterator

from shakeway.base.measures import parse_measure
from shakeway.study.network import Assignment
from shakeway.study.settings import Study
from shakeway.workflow import costs
from shakeway.workflow.rule import (
    SECOND_SEED,
    Rule,
    baseline,
    draws_and_parts,
    threads_for_traffic,
)

TARGETS = {"subset": "`hazard`"}
_CHECK_TABLES = (
    "sources",
    "magnitudes",
    "site_errors",
    "site_curves",
    "two_sites",
    "metric_curves",
)
_SCIP_SECONDS = 300


def rules(study: Study) -> Iterator[Rule]:
    if study.has_road_risk:
        yield from _proxy(study)
    if study.hazard:
        # The exact hazard is no measure of the maps if it is of rock and they are of the surface.
        exact = None if study.site_response.acts_on_maps else "work/exact_hazard.npz"
        yield from _choice(study, exact)
        yield from _account(study, study.hazard.measures, exact)


def _proxy(study: Study) -> Iterator[Rule]:
    """The first stage of the selection: a cheap metric that stands in for travel time."""
    traffic, selection = study.traffic, study.selection
    roads = {"network": "work/network.npz", "bridge_links": "work/bridge_links.npz"}
    routing = {"places": study.route_places, "linking": study.damage.linking}
    yield Rule(
        "screen_proxies",
        "Comparing four proxies with travel time",
        reads={
            "plan": "work/plan.npz",
            "damage": "damage/*.nc",
            "damage_metrics": "work/damage/*.npz",
            **roads,
        },
        writes={
            "proxy": "work/proxy.npz",
            "correlations": "checks/proxies.csv",
            "screened": "checks/proxy_maps.csv",
        },
        params={
            **routing,
            "settings": traffic.assignment.values(),
            "selection": selection.values("proxy", "proxy_maps"),
            "periods": study.return_period_range.values(),
        },
        cost=lambda size: costs.of_traffic(traffic, size, selection.proxy_maps, read=size.cases),
        threads=threads_for_traffic(study),
        on_request=study.is_calibrated,
    )
    if (
        traffic.evaluate == "subset"
        and traffic.route_metrics
        and selection.proxy != "bridges_damaged_pct"
    ):
        yield Rule(
            "measure_proxy",
            "Measuring the proxy on all {draw}maps, part {part}",
            reads={"proxy": "work/proxy.npz", "damage": "{draw}damage/{part}.nc", **roads},
            writes={"metrics": "{draw}work/proxy/{part}.npz"},
            params={**routing, "lost_trip_hours": traffic.lost_trip_hours},
            each=draws_and_parts(study),
            cost=lambda size: costs.of_traffic(
                Assignment(), size._replace(zones=0, pairs=0), size.cases / study.maps.parts
            ),
            threads=threads_for_traffic(study),
        )


def _choice(study: Study, exact: str | None) -> Iterator[Rule]:
    selection, for_all_sites = study.selection, "work/selection/all_sites.npz"
    is_tried, is_start = "all_sites" in selection.methods, selection.milp_start == "all_sites"
    if is_tried or is_start:
        yield Rule(
            "select_all_sites",
            "Selecting maps for all sites at once",
            reads=baseline(study),
            writes={"solution": for_all_sites},
            params={"settings": selection.values("max_maps"), "seed": study.seed},
            cost=costs.of_selection,
        )
    yield Rule(
        "select_by_program",
        "Selecting maps by the program {point}",
        reads={
            **baseline(study),
            "sites": "work/sites.npz",
            "start": for_all_sites if is_start else None,
        },
        writes={"solution": "work/selection/grid/{point}.npz"},
        params={"seed": study.seed},
        each=[
            {"point": name, "settings": point.values()}
            for name, point in selection.grid_points().items()
        ],
        cost=lambda size: costs.of_program(size, _SCIP_SECONDS),
    )
    yield Rule(
        "choose_subset",
        "Scoring the subsets and choosing the best",
        reads={
            **baseline(study),
            **{f"second_{role}": files for role, files in baseline(study, SECOND_SEED).items()},
            "solutions": ["work/selection/grid/*.npz", for_all_sites if is_tried else None],
            "exact": exact,
        },
        writes={
            "subset": "work/subset.npz",
            "best": [f"work/selection/best/{method}.npz" for method in selection.methods],
            "table": "subset.csv",
            "scores": "selection.csv",
            "errors": "work/errors.json",
        },
        params={"methods": selection.methods},
        targets=["subset"],
    )


def _account(study: Study, measures: list[str], exact: str | None) -> Iterator[Rule]:
    subset = {
        "subset": "work/subset.npz",
        "maps": "maps/*.nc",
        "plan": "work/plan.npz",
        "sites": "work/sites.npz",
    }
    yield Rule(
        "build_hazard_curves",
        "Building the hazard curves",
        reads={**subset, "hazard": "work/hazard.npz", "exact": exact},
        writes={"curves": "hazard_curves.csv"},
        cost=lambda size: costs.light(size)._replace(disk_mb=3e-3 * size.curves),
        targets=["subset"],
        group="results",
    )
    yield Rule(
        "check_subset",
        "Checking the subset's consistency",
        reads={**baseline(study), "sites": "work/sites.npz", "best": "work/selection/best/*.npz"},
        writes={name: f"checks/{name}.csv" for name in _CHECK_TABLES},
        params={"seed": study.seed},
        group="results",
    )
    yield Rule(
        "export_subset",
        "Exporting the subset",
        reads=subset,
        writes={
            "by_measure": [f"export/maps_{_file_name(measure)}.csv" for measure in measures],
            "gmf": "export/openquake/gmf_data.csv",
            "gmf_sites": "export/openquake/sites.csv",
            "gmf_events": "export/openquake/events.csv",
        },
        cost=lambda size: costs.light(size)._replace(
            disk_mb=2.5e-5 * size.curves * study.selection.max_maps
        ),
        targets=["subset"],
        group="results",
    )
    if study.has_damage:
        yield Rule(
            "export_damage",
            "Exporting its damage",
            reads={
                **subset,
                "damage": "damage/*.nc",
                "bridges": "work/bridges.npz",
                "bridge_links": "work/bridge_links.npz",
            },
            writes={
                "states": "export/damaged_bridges.csv",
                "closed": "export/closed_links.csv",
                "hampered": "export/hampered_links.csv",
            },
            params={"linking": study.damage.linking},
            runs_with="export_subset",
        )


def _file_name(measure: str) -> str:
    kind, period = parse_measure(measure)
    return f"SA_{period}" if kind == "SA" else kind

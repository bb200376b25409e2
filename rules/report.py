"""What is handed on: the summary, the comparison of variants, and the report."""

from collections.abc import Iterator

from shakeway.study.settings import Study
from shakeway.study.sweep import variants_of
from shakeway.workflow import costs
from shakeway.workflow.rule import (
    CHECKS,
    Gathered,
    OfVariants,
    Rule,
    figure,
)

TARGETS = {"sweep": "`sweep`"}
_FIGURES_SHOWN = (
    "risk_curves",
    "checks/calibration",
    "retrofit",
    "recovery",
    "repair_order",
    "losses",
    "access",
    "median_factor",
    "logic_tree_hazard",
    "logic_tree_risk",
    "sweep_differences",
    "sweep",
    "ground_failure",
    "hazard_maps",
    "disaggregation",
    "shaking_map",
    "hazard_curves",
    "checks/site_curves",
    "checks/magnitudes",
    "checks/metric_curves",
    "variogram/ranges",
)
_TABLES_SHOWN = (
    "bridge_risk",
    "intact_links",
    "zone_delay",
    "inspection/bridges",
    "inspection/roads",
    "calibration/states",
    "losses/by_zone",
    "access/by_zone",
    "access/facilities",
    "retrofit/chosen",
    "recovery/order",
)
# The results that summary.json holds whole, each with its key there.
_SUMMED_UP = {
    "work/reduction.json": "reduction",
    "intact.json": "intact",
    "work/risk.json": "risk",
    "variogram/model.json": "variogram",
    "retrofit/scores.json": "retrofit",
    "recovery/totals.json": "recovery",
    "recovery/orders.json": "repair_orders",
    "losses/expected.json": "losses",
    "access/summary.json": "access",
    "inspection/summary.json": "inspection",
    "calibration/factor.json": "median_factor",
    "logic_tree/hazard.json": "hazard_branches",
    "logic_tree/risk.json": "risk_branches",
}
# Of the earthquakes on the map: return periods, or for one earthquake chances of 1 in so many.
_PERIODS_SHOWN = {False: (100, 475, 2475), True: (2, 20)}


def rules(study: Study) -> Iterator[Rule]:
    yield Rule(
        "summarise",
        "Summing up",
        reads={
            "plan": "work/plan.npz",
            "sites": "work/sites.npz",
            "errors": "work/errors.json",
            "parts": list(_SUMMED_UP),
            "inputs": Gathered.INPUTS,
            "receipts": Gathered.RECEIPTS,
        },
        writes={"summary": "summary.json", "record": "study.yaml"},
        params={
            "study": study.model_dump(mode="json", exclude={"results"}, exclude_none=True),
            "keys": _SUMMED_UP,
        },
        shared=False,
    )
    if study.sweep:
        variants = [
            {"variant": each.name, **each.values, "folder": each.folder.rstrip("/") or "."}
            for each in variants_of(study)
        ]
        yield Rule(
            "compare_variants",
            "Comparing the variants",
            reads={
                "summaries": OfVariants(("summary.json",)),
                "variant_curves": OfVariants(("risk_curves.csv", "hazard_curves.csv")),
            },
            writes={
                "table": "sweep/comparison.csv",
                "curves": "sweep/curves.csv",
                "figure": figure("sweep"),
            },
            params={"variants": variants, "metrics": study.sweep.metrics, "labels": study.labels},
            targets=["sweep"],
            category="Risk",
        )
    if study.has_damage:
        yield _earthquakes(study)
    yield Rule(
        "write_report",
        "Writing the report",
        reads={
            "summary": "summary.json",
            "record": "study.yaml",
            "checks": CHECKS,
            "figures": [f"figures/{name}.png" for name in _FIGURES_SHOWN],
            "shown_tables": [f"{name}.csv" for name in _TABLES_SHOWN],
            "network": "work/network.npz",
            "package": "results.gpkg",
            "verdict": "sweep/differences.json",
            "earthquakes": "work/earthquakes.npz",
            "receipts": Gathered.RECEIPTS,
        },
        writes={"page": "report.html"},
        category="Risk",
    )


def _earthquakes(study: Study) -> Rule:
    span, usual = study.return_period_range, _PERIODS_SHOWN[study.is_conditional]
    periods = [years for years in usual if span.shortest <= years <= span.longest]
    return Rule(
        "trace_earthquakes",
        "Tracing the detours of a few earthquakes",
        reads={
            "maps": "maps/*.nc",
            "plan": "work/plan.npz",
            "sites": "work/sites.npz",
            "subset": "work/subset.npz",
            "medians": "medians.nc",
            "damage": "damage/*.nc",
            "by_map": "map_metrics.csv",
            "network": "work/network.npz",
            "bridge_links": "work/bridge_links.npz",
            "flows": "intact_links.csv",
        },
        writes={"earthquakes": "work/earthquakes.npz"},
        params={
            "measure": study.damage_measure,
            "periods": periods or [span.shortest, span.longest],
            "linking": study.damage.linking,
            "assignment": study.traffic.assignment.values(),
        },
        cost=lambda size: costs.of_traffic(study.traffic, size, solved=len(usual) + 1),
    )

"""From metrics by map to risk curves, and to layers for GIS."""

from collections.abc import Iterator

from shakeway.checking.size import Size
from shakeway.study.decisions import Sweep
from shakeway.study.hazard import Hazard
from shakeway.study.settings import Study
from shakeway.study.sweep import variants_of
from shakeway.workflow import costs
from shakeway.workflow.costs import Cost
from shakeway.workflow.rule import (
    OfVariants,
    Rule,
    baseline,
    figure,
)


def rules(study: Study) -> Iterator[Rule]:
    maps = {"plan": "work/plan.npz", "subset": "work/subset.npz"}
    periods = {"periods": study.return_period_range.values()}
    if study.has_risk:
        on_all_maps = ("traffic", "damage", "proxy", "predictors", "failure_metrics")
        metrics = ["work/subset_traffic.npz", *(f"work/{m}/*.npz" for m in on_all_maps)]
        if study.hazard and study.has_branch_risk:
            yield from _branches(study, study.hazard, metrics)
        yield Rule(
            "build_risk_curves",
            "Building the risk curves",
            reads={
                **maps,
                "proxy": baseline(study)["proxy"],
                "metrics": metrics,
                "access": "work/access.npz",
                "user_metrics": study.risk.user_metrics,
            },
            writes={
                "curves": "risk_curves.csv",
                "by_map": "map_metrics.csv",
                "headline": "work/risk.json",
                "sample": "work/risk_sample.npz",
                "fit": "checks/calibration.csv" if study.has_calibration else None,
            },
            params={
                **periods,
                "is_calibrated": study.is_calibrated,
                "assignment": study.traffic.assignment.values() if study.has_road_risk else None,
                "seed": study.seed,
            },
            shared=False,  # Each variant's folder has its curves.
            group="results",
        )
    if study.has_road_risk:
        yield Rule(
            "build_zone_curves",
            "Building each zone's curve of delay",
            reads={
                **maps,
                "network": "work/network.npz",
                "zones": ["work/subset_zones.npz", "work/zones/*.npz"],
            },
            writes={"curves": "zone_delay.csv"},
            params=periods,
            cost=_zone_cost,
            runs_with="export_spatial",
        )
    if study.sweep and all(variant.study.has_risk for variant in variants_of(study)):
        yield _differences(study, study.sweep)
    if study.hazard:
        yield Rule(
            "export_spatial",
            "Exporting the layers for GIS",
            reads={
                "sites": "work/sites.npz",
                "hazard": "work/hazard.npz",
                "plan": "work/plan.npz",
                "damage": "damage/*.nc",
                "bridges": "work/bridges.npz",
                "network": "work/network.npz",
                "bridge_links": "work/bridge_links.npz",
                "flows": "intact_links.csv",
                "retrofit": ["retrofit/ranking.csv", "retrofit/chosen.csv"],
            },
            writes={
                "package": "results.gpkg",
                "bridge_risk": "bridge_risk.csv" if study.has_damage else None,
            },
            params={
                "linking": study.damage.linking,
                "measures": study.hazard.measures,
                "mapped_periods": study.mapped_periods,
            },
            cost=lambda size: costs.of_traffic(study.traffic, size, solved=0, read=4 * size.cases),
            group="results",
        )


def _differences(study: Study, sweep: Sweep) -> Rule:
    """From the variant that changes nothing, or else from the first."""
    variants = variants_of(study)
    base = next((each for each in variants if not each.changes), variants[0])
    return Rule(
        "contrast_variants",
        "Finding how the variants differ",
        reads={
            "samples": OfVariants(("work/risk_sample.npz",)),
            "variant_curves": OfVariants(("risk_curves.csv",)),
        },
        writes={
            "table": "sweep/differences.csv",
            "verdict": "sweep/differences.json",
            "figure": figure("sweep_differences"),
        },
        params={
            "names": [each.name for each in variants],
            "base": variants.index(base),
            "metrics": sweep.metrics,
            "labels": study.labels,
        },
        cost=lambda size: Cost(
            seconds=3e-5 * size.cases * len(variants), memory_mb=3e-4 * size.cases
        ),
        targets=["sweep"],
        category="Risk",
    )


def _zone_cost(size: Size) -> Cost:
    delays = size.cases * size.zones
    return Cost(seconds=2e-7 * delays, memory_mb=2.4e-5 * delays)


def _branches(study: Study, hazard: Hazard, metrics: list[str]) -> Iterator[Rule]:
    yield Rule(
        "build_branch_risk",
        "Building the risk curves of the branches",
        reads={
            "branches": "work/branches.npz",
            "reduced": "work/reduced.npz",
            "plan": "work/plan.npz",
            "subset": "work/subset.npz",
            "metrics": metrics,
            "access": "work/access.npz",
            "user_metrics": study.risk.user_metrics,
        },
        writes={
            "fractiles": "logic_tree/risk_fractiles.csv",
            "by_branch": "logic_tree/risk_branches.csv",
            "sensitivity": "logic_tree/risk_sensitivity.csv",
            "headline": "logic_tree/risk.json",
        },
        params={
            "periods": study.return_period_range.values(),
            "levels": hazard.logic_tree.fractiles,
            "is_conditional": study.is_conditional,
            "seed": study.seed,
        },
        cost=lambda size: Cost(seconds=5 + 1e-3 * size.cases, memory_mb=1e-3 * size.cases),
    )

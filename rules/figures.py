"""Figures, each as PNG and PDF."""

from collections.abc import Iterator

from shakeway.study.settings import Study
from shakeway.workflow.rule import (
    Rule,
    figure,
)


def rules(study: Study) -> Iterator[Rule]:
    if study.hazard:
        yield from _hazard(study, study.hazard.measures[0])
    if study.hazard and study.hazard.has_tree:
        yield from _branches(study)
    if study.has_risk:
        yield from _risk(study)
    if study.variogram:
        yield Rule(
            "plot_variogram",
            "Drawing the semivariograms",
            reads={
                "bins": "variogram/semivariograms.csv",
                "fits": "variogram/fits.csv",
                "model": "variogram/model.json",
            },
            writes={
                name: figure(f"variogram/{name}")
                for name in ("semivariograms", "pair_counts", "ranges")
            },
            params={"labels": study.labels},
            targets=["variogram"],
            category="Correlation",
        )


def _hazard(study: Study, first_measure: str) -> Iterator[Rule]:
    labels = {"labels": study.labels}
    yield Rule(
        "plot_hazard_curves",
        "Drawing the hazard",
        reads={
            "curves": "hazard_curves.csv",
            "hazard_maps": "hazard_maps.csv",
            "shares": ["disaggregation/sources.csv", "disaggregation/magnitude_distance.csv"],
        },
        writes={
            "figure": figure("hazard_curves"),
            "map_figure": figure("hazard_maps") if study.has_medians else None,
            "share_figure": figure("disaggregation") if study.has_medians else None,
        },
        params=labels,
        group="results",
        category="Hazard",
    )
    mapped = {
        "plan": "work/plan.npz",
        "sites": "work/sites.npz",
        "subset": "work/subset.npz",
        "medians": "medians.nc",
        "network": "work/network.npz",
    }
    yield Rule(
        "plot_shaking_map",
        "Drawing a map of shaking and damage",
        reads={
            **mapped,
            "maps": "maps/*.nc",
            "bridges": "work/bridges.npz",
            "damage": "damage/*.nc",
            "bridge_links": "work/bridge_links.npz",
        },
        writes={"figure": figure("shaking_map")},
        params={
            **labels,
            "measure": study.damage_measure if study.has_damage else first_measure,
            "linking": study.damage.linking,
        },
        runs_with="plot_hazard_curves",
        category="Hazard",
    )
    if study.ground_failure:
        yield Rule(
            "plot_ground_failure",
            "Drawing the ground failure",
            reads={
                **mapped,
                "failures": "ground_failure/*.nc",
                "metrics": "work/failure_metrics/*.npz",
            },
            writes={"figure": figure("ground_failure")},
            params={**labels, "settings": study.ground_failure.values()},
            runs_with="plot_hazard_curves",
            category="Hazard",
        )
    tables = ("sources", "magnitudes", "site_errors", "site_curves", "two_sites", "metric_curves")
    drawn = ["selection", "sources", "magnitudes", "site_curves", "two_sites"]
    has_proxies = study.has_road_risk and not study.is_calibrated
    drawn += ["metric_curves"] * study.has_damage + ["proxies"] * has_proxies
    yield Rule(
        "plot_checks",
        "Drawing the subset's checks",
        reads={
            **{name: f"checks/{name}.csv" for name in tables},
            "scores": "selection.csv",
            "screened": ["checks/proxy_maps.csv", "checks/proxies.csv"] if has_proxies else None,
        },
        writes={"figures": [path for name in drawn for path in figure(f"checks/{name}")]},
        params=labels,
        group="results",
        category="Checks",
    )


def _risk(study: Study) -> Iterator[Rule]:
    labels = {"labels": study.labels}
    yield Rule(
        "plot_risk_curves",
        "Drawing the risk curves",
        reads={"curves": "risk_curves.csv"},
        writes={"figure": figure("risk_curves")},
        params=labels,
        runs_with="plot_hazard_curves",
        category="Risk",
    )
    if study.has_calibration:
        yield Rule(
            "plot_calibration",
            "Drawing the calibration",
            reads={"fit": "checks/calibration.csv", "headline": "work/risk.json"},
            writes={"figure": figure("checks/calibration")},
            params=labels,
            category="Checks",
        )
    if study.retrofit and not study.losses:
        yield Rule(
            "plot_retrofit",
            "Drawing the retrofit",
            reads={"curves": "retrofit/curves.csv", "scores": "retrofit/scores.json"},
            writes={"figure": figure("retrofit")},
            params=labels,
            targets=["retrofit"],
            category="Decisions",
        )
    if study.recovery:
        yield Rule(
            "plot_recovery",
            "Drawing the recovery",
            reads={"curves": "recovery/curves.csv", "expected": "recovery/expected.csv"},
            writes={"figure": figure("recovery")},
            params=labels,
            targets=["recovery"],
            category="Decisions",
        )


def _branches(study: Study) -> Iterator[Rule]:
    yield Rule(
        "plot_branch_hazard",
        "Drawing the hazard of the branches",
        reads={
            "curves": "logic_tree/hazard_averaged.csv",
            "sensitivity": "logic_tree/hazard_sensitivity.csv",
        },
        writes={"figure": figure("logic_tree_hazard")},
        params={"labels": study.labels},
        group="results",
        category="Hazard",
    )
    if study.has_branch_risk:
        yield Rule(
            "plot_branch_risk",
            "Drawing the risk of the branches",
            reads={
                "curves": "logic_tree/risk_fractiles.csv",
                "sensitivity": "logic_tree/risk_sensitivity.csv",
                "headline": "logic_tree/risk.json",
            },
            writes={"figure": figure("logic_tree_risk")},
            params={"labels": study.labels},
            group="results",
            category="Risk",
        )

"""What is handed on: the summary, the comparison of variants, and the report."""

from collections.abc import Iterator

from shakeway.study.settings import Study
from shakeway.study.sweep import variants_of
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


def rules(study: Study) -> Iterator[Rule]:
    yield Rule(
        "summarise",
        "Summing up",
        reads={
            "plan": "work/plan.npz",
            "sites": "work/sites.npz",
            "errors": "work/errors.json",
            "risk": "work/risk.json",
            "intact": "intact.json",
            "variogram": "variogram/model.json",
            "reduction": "work/reduction.json",
            "retrofit": "retrofit/scores.json",
            "recovery": "recovery/totals.json",
            "repair_orders": "recovery/orders.json",
            "losses": "losses/expected.json",
            "access": "access/summary.json",
            "inputs": Gathered.INPUTS,
            "receipts": Gathered.RECEIPTS,
        },
        writes={"summary": "summary.json", "record": "study.yaml"},
        params={"study": study.model_dump(mode="json", exclude={"results"}, exclude_none=True)},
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
    yield Rule(
        "write_report",
        "Writing the report",
        reads={
            "summary": "summary.json",
            "record": "study.yaml",
            "checks": CHECKS,
            "figures": [f"figures/{name}.png" for name in _FIGURES_SHOWN],
            "bridge_risk": "bridge_risk.csv",
            "network": "work/network.npz",
            "chosen": "retrofit/chosen.csv",
            "receipts": Gathered.RECEIPTS,
        },
        writes={"page": "report.html"},
        category="Risk",
    )

"""After one earthquake: what to inspect, and the factor that its damage puts on the fragilities."""

from collections.abc import Iterator

from shakeway.checking.size import Size
from shakeway.study.recorded import FactorFit
from shakeway.study.settings import Study
from shakeway.workflow import costs
from shakeway.workflow.costs import Cost
from shakeway.workflow.rule import Rule, figure, threads_for_traffic

TARGETS = {
    "inspection": "`hazard.shakemap` or `hazard.scenario`, and `network.bridges`",
    "calibration": "`calibration`",
}
_SHAKEN = {"maps": "maps/*.nc", "plan": "work/plan.npz", "bridges": "work/bridges.npz"}


def rules(study: Study) -> Iterator[Rule]:
    if study.is_one_earthquake and study.has_damage:
        yield from _inspection(study)
    if study.calibration:
        yield from _median_factor(study, study.calibration)


def _inspection(study: Study) -> Iterator[Rule]:
    # A study that can afford its traffic model on every map can afford it for every bridge.
    is_affordable = study.traffic.evaluate == "all"
    yield Rule(
        "list_inspections",
        "Listing the bridges to inspect",
        reads={
            **_SHAKEN,
            "damage": "damage/*.nc",
            "inspected": study.damage.inspected,
            "network": "work/network.npz",
            "bridge_links": "work/bridge_links.npz",
            "intact": "intact.json",
            "flows": "intact_links.csv",
        },
        writes={
            "bridge_list": "inspection/bridges.csv",
            "road_list": "inspection/roads.csv" if study.has_traffic else None,
            "summary": "inspection/summary.json",
        },
        params={
            "linking": study.damage.linking,
            "assignment": study.traffic.assignment.values(),
            "cost_method": "assignment" if is_affordable else "detours",
        },
        cost=lambda size: (
            costs.of_traffic(study.traffic, size, size.bridges, read=size.cases)
            if is_affordable
            else costs.of_predictors(size, size.bridges)
        ),
        threads=threads_for_traffic(study),
        targets=["inspection"],
    )
    yield Rule(
        "plot_inspection",
        "Drawing what to inspect",
        reads={
            "bridges": "inspection/bridges.csv",
            "roads": "inspection/roads.csv",
            "network": "work/network.npz",
        },
        writes={"figure": figure("inspection")},
        params={"labels": study.labels},
        targets=["inspection"],
        category="Decisions",
    )


def _median_factor(study: Study, fit: FactorFit) -> Iterator[Rule]:
    results = {
        "factor": "calibration/factor.json",
        "by_state": "calibration/states.csv",
        "by_shaking": "calibration/by_shaking.csv",
    }
    yield Rule(
        "fit_median_factor",
        "Fitting the fragilities to the observed damage",
        reads={
            **_SHAKEN,
            "displacements": "work/displacements/*.npz" if study.has_displacement else None,
            "table": None if fit.counts else fit.observed or "tables/observed.csv",
        },
        writes=results,
        params={
            "settings": fit.values(),
            "harm": study.damage.values("states", "closes_at", "median_factor", "correlation"),
            "measure": study.damage_measure,
            "seed": study.seed,
        },
        cost=lambda size: _fit_cost(size, fit.trials * len(study.damage.states)),
        targets=["calibration"],
    )
    yield Rule(
        "plot_median_factor",
        "Drawing observed beside predicted damage",
        reads=results,
        writes={"figure": figure("median_factor")},
        params={
            "labels": study.labels,
            "measure": study.damage_measure,
            "closes_at": study.damage.closes_at,
        },
        targets=["calibration"],
        category="Checks",
    )


def _fit_cost(size: Size, limits_per_bridge: int) -> Cost:
    limits = size.bridges * limits_per_bridge
    return Cost(seconds=3e-7 * limits + 2e-8 * size.maps * size.sites, memory_mb=1.4e-5 * limits)

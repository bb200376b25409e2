"""The owner's questions: the losses, who is cut off, the retrofits, and the repairs."""

from collections.abc import Iterator
from typing import Any

from shakeway.checking.size import Size
from shakeway.study.decisions import Access, Losses, Pricing, Recovery, Retrofit
from shakeway.study.settings import Study
from shakeway.workflow import costs
from shakeway.workflow.costs import Cost
from shakeway.workflow.rule import (
    Rule,
    figure,
    many_threads,
    network_table,
    threads_for_size,
    threads_for_traffic,
)

TARGETS = {
    "losses": "`losses`",
    "access": "`access`",
    "retrofit": "`retrofit.budget`",
    "recovery": "`recovery`",
}
_DAMAGED = {
    "damage": "damage/*.nc",
    "plan": "work/plan.npz",
    "network": "work/network.npz",
    "bridge_links": "work/bridge_links.npz",
}
_RECOVERING = {**_DAMAGED, "roads": "work/roads.npz", "repair_order": "work/repair_order.npz"}
_PRICED = {"bridges": "work/bridges.npz", "costs": "work/costs.npz"}
_CASES_HELD = 10_000
_DAYS_SOLVED = 30
# The states that a search or a sum estimates quickly, at most, and the strategies that are scored.
_STATES_SEARCHED, _STATES_SUMMED, _STRATEGIES = 500_000, 100_000, 5


def rules(study: Study) -> Iterator[Rule]:
    losses, retrofit = study.losses, study.retrofit
    if losses or retrofit:
        priced = ("budget", "budget_in", "cost_share", "strengthening")
        yield Rule(
            "read_costs",
            "Reading the bridges' costs",
            reads={"table": network_table(study, "bridges")},
            writes={"costs": "work/costs.npz"},
            params={
                "states": study.damage.states,
                "pricing": losses and losses.as_for(Pricing),
                "retrofit": retrofit and retrofit.values(*priced),
            },
            group="inputs",
        )
    if losses:
        yield from _losses(study, losses)
    if study.access:
        yield from _access(study, study.access)
    if retrofit:
        yield from _paying(study, retrofit, losses) if losses else _by_delay(study, retrofit)
    if study.recovery:
        yield from _recovery(study, study.recovery)


def _losses(study: Study, losses: Losses) -> Iterator[Rule]:
    tables = {name: f"losses/{name}.csv" for name in ("curves", "by_bridge", "by_source")}
    tables |= {"expected": "losses/expected.json", "by_zone": "losses/by_zone.csv"}
    by_group = "losses/by_group.csv" if losses.split_by else None
    yield Rule(
        "count_losses",
        "Counting the losses",
        reads={**_RECOVERING, **_PRICED, "zones": network_table(study, "zones")},
        writes={**tables, "by_group": by_group},
        params={
            "settings": losses.values(),
            "modelling": _modelling(study, losses.assignments),
            "periods": study.return_period_range.values(),
            "seed": study.seed,
        },
        cost=lambda size: _quick_cost(study, size, _STATES_SUMMED, losses.assignments, losses.maps),
        threads=many_threads,
    )
    yield _drawing(study, "losses", "Drawing the losses", {**tables, "by_group": by_group})


def _access(study: Study, access: Access) -> Iterator[Rule]:
    tables = {"by_zone": "access/by_zone.csv", "placed": "access/facilities.csv"}
    tables["summary"] = "access/summary.json"
    yield Rule(
        "measure_access",
        "Finding who is cut off",
        reads={
            **_DAMAGED,
            "flows": "intact_links.csv",
            "zones": network_table(study, "zones"),
            "facilities": access.facilities,
        },
        writes={"metrics": "work/access.npz", **tables},
        params={"within_minutes": access.within_minutes, "linking": study.damage.linking},
        cost=lambda size: _access_cost(study, size),
        threads=threads_for_size,
    )
    yield _drawing(
        study, "access", "Drawing who is cut off", {**tables, "curves": "risk_curves.csv"}
    )


def _by_delay(study: Study, retrofit: Retrofit) -> Iterator[Rule]:
    yield Rule(
        "choose_retrofits",
        "Choosing the bridges to retrofit",
        reads={**_DAMAGED, **_PRICED, **_loads(study)},
        writes={
            **_retrofit_tables("ranking", "chosen", "curves"),
            "scores": "retrofit/scores.json",
        },
        params={
            "settings": retrofit.values(),
            "harm": study.damage.values(),
            "assignment": study.traffic.assignment.values(),
            "periods": study.return_period_range.values(),
            "seed": study.seed,
        },
        cost=lambda size: _cost(study, size, _retrofit_trials(retrofit, size), passes=8),
        threads=many_threads,
    )


def _paying(study: Study, retrofit: Retrofit, losses: Losses) -> Iterator[Rule]:
    maps, scores = sum(retrofit.sample_sizes(True)), {"scores": "retrofit/scores.json"}
    yield Rule(
        "appraise_retrofits",
        "Choosing the retrofits that pay",
        reads={**_RECOVERING, **_PRICED, **_loads(study)},
        writes=_retrofit_tables("ranking", "chosen", "steps") | scores,
        params={
            "settings": retrofit.values(),
            "losses": losses.values("hour_value", "currency"),
            "harm": study.damage.values(),
            "modelling": _modelling(study, retrofit.assignments),
            "seed": study.seed,
        },
        cost=lambda size: _quick_cost(
            study, size, _STATES_SEARCHED, retrofit.assignments, maps, _STRATEGIES
        ),
        threads=many_threads,
    )
    drawn = _retrofit_tables("steps") | scores
    yield _drawing(study, "retrofit", "Drawing the retrofits", drawn, rule="plot_benefits")


def _recovery(study: Study, recovery: Recovery) -> Iterator[Rule]:
    modelling, may_estimate = (
        _modelling(study, recovery.assignments),
        bool(recovery.crews or study.losses),
    )
    if recovery.crews:
        results = {"curves": "recovery/orders.csv", "scores": "recovery/orders.json"}
        results["listed"] = "recovery/order.csv"
        yield Rule(
            "order_repairs",
            "Choosing the order of repairs",
            reads={**_DAMAGED, "roads": "work/roads.npz", "bridges": "work/bridges.npz"},
            writes={"repair_order": "work/repair_order.npz", **results},
            params={"modelling": modelling, **recovery.values("maps", "crews"), "seed": study.seed},
            cost=lambda size: _quick_cost(
                study,
                size,
                2 * _STATES_SUMMED,
                recovery.assignments,
                3 * recovery.maps,
                _STRATEGIES,
            ),
            threads=many_threads,
        )
        yield _drawing(study, "repair_order", "Drawing the order of repairs", results, "recovery")
    yield Rule(
        "follow_recovery",
        "Following the recovery",
        reads=_RECOVERING,
        writes={
            "curves": "recovery/curves.csv",
            "expected": "recovery/expected.csv",
            "totals": "recovery/totals.json",
        },
        params={
            "settings": recovery.values(),
            "modelling": modelling,
            "may_estimate": may_estimate,
            "periods": study.return_period_range.values(),
            "seed": study.seed,
        },
        cost=lambda size: (
            _quick_cost(study, size, 2 * _STATES_SUMMED, recovery.assignments, recovery.maps)
            if may_estimate
            else _cost(study, size, _DAYS_SOLVED * recovery.maps, passes=4)
        ),
        threads=threads_for_traffic(study),
    )


def _drawing(
    study: Study, name: str, message: str, reads: dict[str, Any], target: str = "", rule: str = ""
) -> Rule:
    return Rule(
        rule or f"plot_{name}",
        message,
        reads=reads,
        writes={"figure": figure(name)},
        params={"labels": study.labels},
        targets=[target or name],
        category="Decisions",
    )


def _modelling(study: Study, assignments: int | None) -> dict[str, Any]:
    return {
        "linking": study.damage.linking,
        "recovery": (study.recovery or Recovery()).timing,
        "assignment": study.traffic.assignment.values(),
        "assignments": assignments,
    }


def _loads(study: Study) -> dict[str, str | None]:
    """What the damage is sampled again from."""
    moved = "work/displacements/*.npz" if study.has_displacement else None
    return {"maps": "maps/*.nc", "displacements": moved}


def _retrofit_tables(*names: str) -> dict[str, str]:
    return {name: f"retrofit/{name}.csv" for name in names}


def _retrofit_trials(retrofit: Retrofit, size: Size) -> float:
    """A map damages about a tenth of the bridges, and each step tries about five again."""
    maps = retrofit.sample_sizes(False)[0]
    return maps * (size.bridges / 10 + 5 * min(retrofit.budget, size.bridges))


def _cost(study: Study, size: Size, solved: float, passes: int) -> Cost:
    """`passes` are over all the damage maps."""
    cost = costs.of_traffic(study.traffic, size, solved, _CASES_HELD, read=passes * size.cases)
    return cost._replace(memory_mb=cost.memory_mb + 1e-4 * size.cases)


def _quick_cost(
    study: Study, size: Size, states: int, assignments: int | None, maps: int, strategies: int = 1
) -> Cost:
    """Of quick estimates of `states`, and of the full model on a few for each strategy."""
    cost = _cost(study, size, strategies * (assignments or 60), passes=4 * strategies)
    return cost._replace(
        seconds=cost.seconds + 10 * strategies + 6e-8 * states * size.links,
        memory_mb=cost.memory_mb
        + 150
        + 6e-5 * maps * size.bridges
        + 2e-4 * strategies * size.cases,
        memory_mb_per_thread=cost.memory_mb_per_thread + 2e-3 * size.links,
    )


def _access_cost(study: Study, size: Size) -> Cost:
    cost = costs.of_traffic(study.traffic, size, solved=0, held=0, read=size.cases)
    return Cost(
        seconds=cost.seconds + 3e-8 * size.cases * size.links,
        memory_mb=cost.memory_mb + size.cases * (1e-4 + 6e-6 * size.bridges),
        memory_mb_per_thread=1.5e-3 * size.links,
    )

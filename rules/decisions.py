"""Which bridges to strengthen, and the recovery."""

from collections.abc import Iterator

from shakeway.checking.size import Size
from shakeway.study.decisions import Retrofit
from shakeway.study.settings import Study
from shakeway.workflow import costs
from shakeway.workflow.costs import Cost
from shakeway.workflow.rule import (
    Rule,
    many_threads,
    threads_for_traffic,
)

TARGETS = {"retrofit": "`retrofit.budget`", "recovery": "`recovery`"}
_CASES_HELD = 10_000
_DAYS_SOLVED = 30


def rules(study: Study) -> Iterator[Rule]:
    damaged = {
        "damage": "damage/*.nc",
        "plan": "work/plan.npz",
        "network": "work/network.npz",
        "bridge_links": "work/bridge_links.npz",
    }
    solving = {
        "assignment": study.traffic.assignment.values(),
        "periods": study.return_period_range.values(),
        "seed": study.seed,
    }
    if retrofit := study.retrofit:
        yield Rule(
            "choose_retrofits",
            "Choosing the bridges to retrofit",
            reads={
                **damaged,
                "maps": "maps/*.nc",
                "displacements": "work/displacements/*.npz" if study.has_displacement else None,
                "bridges": "work/bridges.npz",
            },
            writes={
                "ranking": "retrofit/ranking.csv",
                "chosen": "retrofit/chosen.csv",
                "curves": "retrofit/curves.csv",
                "scores": "retrofit/scores.json",
            },
            params={**solving, "settings": retrofit.values(), "harm": study.damage.values()},
            cost=lambda size: _cost(study, size, _retrofit_trials(retrofit, size), passes=8),
            threads=many_threads,
        )
    if recovery := study.recovery:
        yield Rule(
            "follow_recovery",
            "Following the recovery",
            reads={**damaged, "roads": "work/roads.npz"},
            writes={
                "curves": "recovery/curves.csv",
                "expected": "recovery/expected.csv",
                "totals": "recovery/totals.json",
            },
            params={**solving, "settings": recovery.values(), "linking": study.damage.linking},
            cost=lambda size: _cost(study, size, _DAYS_SOLVED * recovery.maps, passes=4),
            threads=threads_for_traffic(study),
        )


def _retrofit_trials(retrofit: Retrofit, size: Size) -> float:
    """A map damages about a tenth of the bridges, and each step tries about five again."""
    return retrofit.maps * (size.bridges / 10 + 5 * min(retrofit.budget, size.bridges))


def _cost(study: Study, size: Size, solved: float, passes: int) -> Cost:
    """`passes` are over all the damage maps."""
    cost = costs.of_traffic(study.traffic, size, solved, _CASES_HELD, read=passes * size.cases)
    return cost._replace(memory_mb=cost.memory_mb + 1e-4 * size.cases)

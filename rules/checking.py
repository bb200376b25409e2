"""Every input is checked before any is used."""

from collections.abc import Iterator
from functools import partial

from shakeway.assets.published.catalogue import UCERF3
from shakeway.checking.size import Size
from shakeway.study.settings import Study
from shakeway.workflow import costs
from shakeway.workflow.costs import Cost
from shakeway.workflow.rule import (
    CHECKS,
    Gathered,
    Rule,
)

TARGETS = {"checks": ""}


def rules(study: Study) -> Iterator[Rule]:
    yield Rule(
        "check_inputs",
        "Checking the inputs",
        reads={
            "tables": "tables/*.csv",
            "forecast": f"published/{UCERF3.name}",
            "inputs": Gathered.INPUTS_OF_ALL_VARIANTS,
        },
        writes={"checks": CHECKS},
        params={"study": study.model_dump(mode="json", exclude_unset=True, exclude={"results"})},
        cost=partial(_cost, study),
        targets=["checks"],
        local=True,
    )


def _cost(study: Study, size: Size) -> Cost:
    of_hazard = costs.of_export if study.hazard and study.hazard.opensha else costs.of_ruptures
    hazard, roads = of_hazard(size), costs.of_reading_roads(size)
    return Cost(hazard.seconds + roads.seconds, max(hazard.memory_mb, roads.memory_mb))

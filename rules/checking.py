"""Every input is checked before any is used."""

from collections.abc import Iterator

from shakeway.assets.published.catalogue import UCERF3
from shakeway.study.settings import Study
from shakeway.workflow import costs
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
        cost=costs.of_export if study.hazard and study.hazard.opensha else costs.of_ruptures,
        targets=["checks"],
        local=True,
    )

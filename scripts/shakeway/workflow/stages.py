"""The stages: every Python file in rules/ is one."""

from collections.abc import Iterator
from dataclasses import replace

from shakeway.study.settings import Study
from shakeway.workflow.installation import WORKFLOW, load_module
from shakeway.workflow.rule import Rule

STAGES = {
    path.stem: load_module(f"rules/{path.stem}") for path in sorted(WORKFLOW.glob("rules/*.py"))
}
# What each target needs from a study, in words.
TARGETS: dict[str, str] = {"all": ""} | {
    name: needs
    for stage in STAGES.values()
    for name, needs in getattr(stage, "TARGETS", {}).items()
}


def rules_of(study: Study) -> Iterator[Rule]:
    """Each with its script named from scripts/."""
    for name, stage in STAGES.items():
        for rule in stage.rules(study):
            yield replace(rule, script=f"{name}/{rule.script or rule.name}")

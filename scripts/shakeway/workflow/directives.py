"""From the plan's jobs to what a Snakemake rule is made of."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from shakeway.workflow import needs
from shakeway.workflow.costs import Cost
from shakeway.workflow.jobs import RECEIPTS, Job, own_file
from shakeway.workflow.plan import Plan
from shakeway.workflow.rule import CHECKS


def rule_name(job: Job) -> str:
    """A variant's ends in the checksum that its folder ends in."""
    variant = job.folder.rstrip("/").rpartition("/")[2].rpartition("-")[2]
    return f"{job.rule.name}_{variant}" if variant else job.rule.name


def _any_of(values: Iterable[str]) -> str:
    """In brackets, as Snakemake takes an empty pattern for none."""
    return f"(?:{'|'.join(map(re.escape, sorted(set(values), reverse=True)))})"


class JobsOfRule:
    """The jobs that one rule has in one folder, in the terms of Snakemake's directives."""

    def __init__(self, plan: Plan, jobs: list[Job]) -> None:
        self._plan, self._folder, self.rule = plan, jobs[0].folder, jobs[0].rule
        self._steps = jobs[0].steps
        self._jobs = {frozenset(job.wildcards.items()): job for job in jobs}
        self._wildcards = {name: f"{{{name}}}" for name in jobs[0].wildcards}
        self.name = rule_name(jobs[0])
        self.receipt = self._own_file(RECEIPTS, ".json")
        self.log = self._own_file("logs", ".log")
        self.constraints = {
            name: _any_of(job.wildcards[name] for job in jobs) for name in self._wildcards
        }

    def job(self, wildcards: Any) -> Job:
        return self._jobs[frozenset(wildcards.items())]

    def outputs(self) -> Iterator[tuple[str, str | None]]:
        """Each pattern, with its category if Snakemake's own report should show it."""
        for step in self._steps:
            for files in step.rule.writes.values():
                for name in [files] if isinstance(files, str) else files or []:
                    is_shown = name.endswith((".png", ".html"))
                    yield (
                        self._plan.path(self._folder + name),
                        step.rule.category if is_shown else None,
                    )

    def inputs(self, wildcards: Any) -> list[str]:
        job = self.job(wildcards)
        results = [*job.inputs, *[CHECKS] * self._plan.waits_for_check(job)]
        return [*map(self._plan.path, results), *map(str, self._plan.given(job))]

    def order(self, wildcards: Any) -> str:
        return self._plan.order(self.job(wildcards)).as_text()

    def message(self, wildcards: Any) -> str:
        return self.job(wildcards).message

    def threads(self, wildcards: Any) -> int:
        """Inputs that are not there yet count as empty, as a dry run needs a number too."""
        paths = map(Path, self.inputs(wildcards))
        return self.rule.threads(
            sum(path.stat().st_size for path in paths if path.exists()) / 2**20
        )

    def memory_mb(self, wildcards: Any, threads: int, attempt: int) -> int:
        return needs.memory_mb(self._cost(wildcards, threads), attempt)

    def minutes(self, wildcards: Any, attempt: int) -> int:
        return needs.minutes(self._cost(wildcards, 1), attempt)

    def _cost(self, wildcards: Any, threads: int) -> Cost:
        return needs.cost_of(self.job(wildcards), needs.checked_size(self._plan), threads)

    def _own_file(self, kind: str, suffix: str) -> str:
        name = own_file(self.rule.name, self._wildcards, f"{kind}/")
        return self._plan.path(self._folder + name + suffix)

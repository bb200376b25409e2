"""One run, as the Snakefile sees it: Snakemake's rules from the plan, and its hooks."""

import gc
import os
import threading
import time
from collections import defaultdict
from collections.abc import Set
from functools import cached_property

from shakeway.base.errors import exit_on_input_error
from shakeway.study.settings import Study
from shakeway.workflow.directives import JobsOfRule, rule_name
from shakeway.workflow.freshness import Freshness
from shakeway.workflow.jobs import Job, with_upstream
from shakeway.workflow.leftovers import set_aside
from shakeway.workflow.locking import lock_results
from shakeway.workflow.logs import start_logging
from shakeway.workflow.outcome import LAUNCHER_REPORTS, print_failure, print_success
from shakeway.workflow.outdated import OUTDATED, move, remove_empty_folders
from shakeway.workflow.plan import Plan
from shakeway.workflow.rule import CHECKS
from shakeway.workflow.staging import remove_partial_files
from shakeway.workflow.warm_server import start_server


class Run:
    def __init__(self, study: Study) -> None:
        self.plan, self._started = Plan(study), time.time()

    @cached_property
    def freshness(self) -> Freshness:
        return Freshness(self.plan)

    def rules(self) -> list[JobsOfRule]:
        jobs = defaultdict(list)
        for job in self.plan.jobs:
            jobs[job.folder, job.rule.name].append(job)
        return [JobsOfRule(self.plan, each) for each in jobs.values()]

    def must_run(self, job: Job, forced_rules: Set[str]) -> bool:
        """Snakemake's `--forcerun` reaches all that follows from a rule."""
        before = with_upstream([job], self.plan.writers) if forced_rules else []
        return bool(self.freshness.change(job)) or any(
            rule_name(each) in forced_rules for each in before
        )

    def renewed_inputs(self, job: Job, forced_rules: Set[str]) -> set[str]:
        writers, names = self.plan.writers, (*job.inputs, CHECKS)
        return {
            self.plan.path(name) for name in names if self.must_run(writers[name], forced_rules)
        }

    def files_of(self, target: str) -> list[str]:
        """Only a target that is asked for must be possible."""
        with exit_on_input_error():
            return [
                self.plan.path(name) for job in self.plan.target(target) for name in job.outputs
            ]

    def start(self, in_this_environment: bool) -> None:
        start_logging()
        with exit_on_input_error():
            self._lock = lock_results(self.plan.root)
        self._server = start_server() if in_this_environment else None
        remove_partial_files(self.plan.root)
        self._set_aside = set_aside(self.freshness)

    def succeed(self) -> None:
        remove_empty_folders(self.plan.root / OUTDATED)
        if LAUNCHER_REPORTS not in os.environ:
            with exit_on_input_error():
                print_success(self.plan.study)
        _hasten_the_exit()

    def fail(self) -> None:
        root = self.plan.root
        if not (root / CHECKS).exists():  # Nothing was computed, so all can be as it was.
            unwritten = (name for name in self._set_aside if not (root / name).exists())
            move(unwritten, root / OUTDATED, root)
        remove_empty_folders(root / OUTDATED)
        if LAUNCHER_REPORTS not in os.environ:
            print_failure(root, self._started)


def _hasten_the_exit() -> None:
    """Python would wait for the timer of Snakemake's limit on jobs a second, then sweep up."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()
    gc.freeze()

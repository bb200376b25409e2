"""Which of a study's results are current. Only content decides, and never a time stamp."""

from itertools import chain

from shakeway.workflow.checksums import Checksums, Code
from shakeway.workflow.jobs import Job
from shakeway.workflow.plan import Plan
from shakeway.workflow.receipts import Receipt


class Freshness:
    """Each job is judged once, when it is first asked about."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.checksums, self._code = plan, Checksums(plan.root), Code()
        self._changes: dict[Job, str | None] = {}

    def change(self, job: Job) -> str | None:
        """The first thing that keeps the job's results from being current."""
        if job not in self._changes:
            self._changes[job] = self._first_change(job)
        return self._changes[job]

    def is_current(self, result: str) -> bool:
        return result in self.plan.writers and not self.change(self.plan.writers[result])

    def _first_change(self, job: Job) -> str | None:
        if not (receipt := Receipt.load(self.plan.root / job.receipt)):
            return job.receipt
        before = (self.change(self.plan.writers[name]) for name in job.inputs)
        own = receipt.changes(self.plan.order(job), self.checksums, self._code)
        altered = receipt.altered(self.plan.root, self.checksums)
        return next(filter(None, chain(before, own, altered)), None)

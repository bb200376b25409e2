"""Which jobs the variants of a sweep share.

A variant's job lies in the folder of the variant with the fewest changes that has the very same
job: the same scripts and settings, on the same files. So variants that agree on all that a job
rests on run it once, and a new variant moves no old one.
"""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from shakeway.base.errors import InputError
from shakeway.study.settings import Study
from shakeway.study.sweep import Variant, without_change
from shakeway.workflow.jobs import Job, jobs_of, writers_of


class _Declared(NamedTuple):
    jobs: list[Job]
    # By a job's name: a checksum of its recipe and those of all before it.
    lineage: dict[str, str]


class Sharing:
    def __init__(self, study: Study) -> None:
        self._study = study
        self._declared: dict[str, _Declared] = {}
        self._reverted: dict[tuple[str, str], Variant | None] = {}

    def jobs_and_folders(self, variant: Variant) -> Iterator[tuple[Job, str]]:
        for job in self._declare(variant).jobs:
            owner = self._plainest_with(job, variant) if job.rule.shared else variant
            yield job, owner.folder

    def _plainest_with(self, job: Job, variant: Variant) -> Variant:
        lineage = self._declare(variant).lineage[job.name]
        for plainer in self._one_change_less(variant):
            if self._declare(plainer).lineage.get(job.name) == lineage:
                return self._plainest_with(job, plainer)
        return variant

    def _one_change_less(self, variant: Variant) -> Iterator[Variant]:
        """Whole sections come first, as some settings are valid only together."""
        keys = [key.split(".") for key in variant.changes]
        sections = {".".join(key[:depth]) for key in keys for depth in range(len(key) + 1)}
        for section in sorted(sections, key=lambda each: (each.count("."), each)):
            if (variant.folder, section) not in self._reverted:
                try:
                    plainer = without_change(variant, section, self._study)
                except InputError:
                    plainer = None
                self._reverted[variant.folder, section] = plainer
            plainer = self._reverted[variant.folder, section]
            if plainer and len(plainer.changes) < len(variant.changes):
                yield plainer

    def _declare(self, variant: Variant) -> _Declared:
        if variant.folder not in self._declared:
            jobs = jobs_of(variant.study)
            writers = writers_of(jobs)
            lineage: dict[str, str] = {}
            for job in jobs:
                before = "".join(lineage[writers[name].name] for name in job.inputs)
                lineage[job.name] = hashlib.sha256((job.recipe(str) + before).encode()).hexdigest()
            self._declared[variant.folder] = _Declared(jobs, lineage)
        return self._declared[variant.folder]

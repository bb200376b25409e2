"""The other files that an input brings along."""

from contextlib import suppress
from pathlib import Path

from shakeway.base.errors import InputError
from shakeway.files.opened import off_the_record
from shakeway.files.parts import layer_parts
from shakeway.hazard.sources.folders import fault_system_folder
from shakeway.study.job import Job, is_job
from shakeway.study.nrml_trees import files_in_tree, is_tree

_IN_FAULT_SYSTEM = ("*.csv", "*.geojson", "ruptures/*", "solution/*")


def with_companions(path: Path) -> list[Path]:
    """Every file that reading this input may open."""
    if folder := fault_system_folder(path):
        return sorted(
            file for each in _IN_FAULT_SYSTEM for file in folder.glob(each) if file.is_file()
        )
    return layer_parts(path) + [each for file in _named_in(path) for each in with_companions(file)]


def _named_in(path: Path) -> list[Path]:
    """A job names trees, and a tree names sources. What either names as itself is not followed."""
    with suppress(InputError), off_the_record():
        if is_job(path):
            return [file for file in Job.read(path).files if not is_job(file)]
        if is_tree(path):
            return [file for file in files_in_tree(path) if not (is_tree(file) or is_job(file))]
    return []

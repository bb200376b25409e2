"""The branch sets of the sources, from NRML or from the study."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from shakeway.base.errors import InputError, suggestion
from shakeway.files.accounts import account_of
from shakeway.hazard.sources.nrml.node import Node
from shakeway.hazard.sources.trees.changes import Change, change_of, keeping_moment
from shakeway.study.logic_tree import SourceBranch, SourceBranchSet
from shakeway.study.nrml_trees import OF_FILES, WrittenBranch, WrittenSet, read_tree


@dataclass(frozen=True)
class Branch:
    name: str
    weight: float
    files: Sequence[Path] = ()
    changes: Sequence[Change] = ()


@dataclass(frozen=True)
class BranchSet:
    where: str
    name: str
    branches: Sequence[Branch]
    # It is only on paths through one of these, if there are any.
    after_branches: Sequence[str] = ()
    # It changes only these, if there are any.
    source_ids: Sequence[str] = ()
    tectonic_region: str = ""

    def __post_init__(self) -> None:
        if (self.source_ids or self.tectonic_region) and not self.has_changes:
            raise InputError(
                f"{self.where}: it changes no source, so it can name none. Remove them."
            )

    @property
    def has_changes(self) -> bool:
        return any(branch.changes for branch in self.branches)


def source_sets(tree: Path | list[SourceBranchSet] | None, only_branch: str) -> list[BranchSet]:
    if not isinstance(tree, Path):
        return [_of_study(each) for each in tree or []]
    account_of(tree).format = "NRML logic tree of sources"
    sets: list[BranchSet] = []
    names: set[str] = set()
    for written in read_tree(tree):
        if (written.kind == "sourceModel") == bool(sets):
            raise InputError(
                f"{written.where}: it is a {written.kind[:40]!r}, but the first set of a source "
                "tree, and no other, must be a sourceModel. Correct it."
            )
        for name in set(written.after_branches) - names:
            remedy = suggestion(name, sorted(names)) if names else "Remove applyToBranches."
            raise InputError(f"{written.where}: no earlier set has the branch {name!r}. {remedy}")
        names |= {branch.name for branch in written.branches}
        sets.append(_of_nrml(tree, written))
    return [_only(sets[0], only_branch), *sets[1:]] if only_branch else sets


def _of_study(given: SourceBranchSet) -> BranchSet:
    where = f"hazard.logic_tree.sources, set {given.name!r}"
    branches = [
        Branch(each.name, each.weight, each.files or (), _changes(each, where))
        for each in given.branches
    ]
    return BranchSet(
        where, given.name, branches, (), given.sources or (), given.tectonic_region or ""
    )


def _changes(branch: SourceBranch, where: str) -> list[Change]:
    changes = [] if branch.rate_factor is None else [Change(factor=branch.rate_factor)]
    if branch.given("b_value_change", "max_magnitude_change"):
        shifts = branch.b_value_change or 0, branch.max_magnitude_change or 0
        changes.append(keeping_moment(f"{where}, branch {branch.name!r}", *shifts))
    return changes


def _of_nrml(tree: Path, written: WrittenSet) -> BranchSet:
    if any(len(each.weights) > 1 for each in written.branches):
        raise InputError(f"{written.where}: sources cannot be weighted by measure. Remove `imt`.")
    total = sum(each.weights[""] for each in written.branches)
    branches = [
        replace(_branch(tree, written, each), weight=each.weights[""] / total)
        for each in written.branches
        if each.weights[""]
    ]
    # Old trees give the sets of whole models a region, which means nothing.
    region = "" if written.kind in OF_FILES else written.tectonic_region
    after, ids = written.after_branches, written.source_ids
    return BranchSet(written.where, written.name, branches, after, ids, region)


def _branch(tree: Path, written: WrittenSet, branch: WrittenBranch) -> Branch:
    where = f"{written.where}, branch {branch.name!r}"
    if written.kind not in OF_FILES:
        return Branch(
            branch.name, 0, changes=[change_of(written.kind, Node(branch.content, where))]
        )
    for file in branch.files(tree):
        if not file.exists():
            raise InputError(f"{where}: there is no file {file}. Name it relative to the tree.")
    return Branch(branch.name, 0, files=branch.files(tree))


def _only(models: BranchSet, name: str) -> BranchSet:
    names = [branch.name for branch in models.branches]
    if name not in names:
        raise InputError(
            f"{models.where}: it lacks the job's smlt_branch, {name!r}. {suggestion(name, names)}"
        )
    return replace(models, branches=[replace(models.branches[names.index(name)], weight=1.0)])

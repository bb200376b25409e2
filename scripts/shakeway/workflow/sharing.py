"""Letting one of the rules that several variants of a sweep define alike stand for them all."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any


def rules_alike(rules: Iterable[Any]) -> list[list[str]]:
    """The names of the rules that write the same files, for Snakemake's `ruleorder`.

    Sharing a file between rules that differ would give one variant the other's results, so that
    is an error, in the table of stages.
    """
    writers = defaultdict(list)
    for rule in rules:
        for file in (*rule.output, *rule.log):
            writers[str(file)].append(rule)
    groups = {tuple(rule.name for rule in each): each for each in writers.values() if len(each) > 1}
    for first, *others in groups.values():
        for rule in others:
            if _recipe(rule) != _recipe(first):
                raise RuntimeError(
                    f"{first.name} and {rule.name} differ but share a file, which is a fault in "
                    "Shakeway. Please report it."
                )
    return [list(names) for names in groups]


def _recipe(rule: Any) -> list[Any]:
    params = [value for value in rule.params if not callable(value)]
    return [params, *(list(map(str, files)) for files in (rule.input, rule.output, rule.log))]

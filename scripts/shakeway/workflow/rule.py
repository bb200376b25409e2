"""What a stage's file in rules/ says about each of its rules. docs/code.md has an example."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import Any

from shakeway.checking.size import Size
from shakeway.study.settings import Study
from shakeway.workflow.costs import Cost, light

CHECKS = "input_checks.json"
SECOND_SEED = "second_seed/"
# Rules that scale over threads ask for this many, and Snakemake lowers it to --cores.
MANY_THREADS = 16


class Gathered(Enum):
    """Files that only the whole study can name."""

    # The user's files that any rule reads; and with those of the sweep's variants.
    INPUTS = auto()
    INPUTS_OF_ALL_VARIANTS = auto()
    # The receipts of all the jobs that come before this one.
    RECEIPTS = auto()


@dataclass(frozen=True)
class OfVariants:
    """A result of each variant of the sweep: the first of these that it has."""

    names: tuple[str, ...]


# Text names a result, from the results' folder, and `*` matches within a name. A result that no
# rule of the study writes is left out, as None is. A Path is a file of the user's.
File = str | Path | None
Threads = Callable[[float], int]


def one_thread(_: float) -> int:
    return 1


def many_threads(_: float) -> int:
    return MANY_THREADS


def threads_for_size(input_megabytes: float) -> int:
    """A small job spends its time on starting up, and should leave the other cores free."""
    return min(1 + int(input_megabytes / 8), MANY_THREADS)


def threads_for_traffic(study: Study) -> Threads:
    is_quick = study.traffic.method == "incremental"
    return lambda input_megabytes: 1 if is_quick and input_megabytes < 1 else MANY_THREADS


@dataclass(frozen=True)
class Rule:
    # Also of its script, scripts/<stage>/<name>.py, unless `script` names another.
    name: str
    message: str
    # By the names of the arguments of the script's `main`. It need not take them all.
    reads: Mapping[str, OfVariants | Gathered | File | Sequence[File]] = field(default_factory=dict)
    writes: Mapping[str, str | Sequence[str] | None] = field(default_factory=dict)
    params: Mapping[str, Any] = field(default_factory=dict)
    # One job for each of these. Its names fill the {wildcards} above, and reach the script.
    each: Sequence[Mapping[str, Any]] = ({},)
    cost: Callable[[Size], Cost] = light
    threads: Threads = one_thread
    # The targets that it belongs to. `all` has every rule that is not only `on_request`.
    targets: Sequence[str] = ()
    on_request: bool = False
    # It is too small to be worth a process of its own, and runs after that rule, in its job.
    runs_with: str | None = None
    # On a cluster, the jobs of a group go to the queue together, and local ones not at all.
    group: str | None = None
    local: bool = False
    # Whether variants of a sweep that agree on all that it rests on run it only once.
    shared: bool = True
    script: str | None = None
    # The heading of its pictures and pages in `snakemake --report`.
    category: str | None = None


def figure(name: str) -> list[str]:
    return [f"figures/{name}.png", f"figures/{name}.pdf"]


def draws(study: Study) -> list[dict[str, str]]:
    """The rules of the baseline also make the one from another seed, in a folder of its own."""
    has_second = study.has_medians and study.selection.second_seed
    return [{"draw": draw} for draw in ["", SECOND_SEED][: 1 + has_second]]


def parts(study: Study) -> list[str]:
    count = study.maps.parts
    return [f"{number:04d}-of-{count:04d}" for number in range(1, count + 1)]


def draws_and_parts(study: Study) -> list[dict[str, str]]:
    return [{**draw, "part": part} for draw in draws(study) for part in parts(study)]


def network_table(study: Study, name: str) -> File:
    """The study's own, or else the published one."""
    return getattr(study.network, name) or f"tables/{name}.csv"


def baseline(study: Study, draw: str = "") -> dict[str, list[str]]:
    """The arguments of `Baseline.load`."""
    return {
        "maps": [f"{draw}maps/*.nc"],
        "plan": [f"{draw}work/plan.npz"],
        "hazard": [f"{draw}work/hazard.npz"],
        "metrics": [
            f"{draw}work/{name}/*.npz" for name in ("damage", "traffic", "proxy", "predictors")
        ],
        "proxy": [] if study.is_calibrated else ["work/proxy.npz"],
    }

"""From maps to ground failure, and to damaged bridges and roads."""

from collections.abc import Iterator

from shakeway.checking.size import Size
from shakeway.study.settings import Study
from shakeway.workflow import costs
from shakeway.workflow.costs import Cost
from shakeway.workflow.rule import (
    Rule,
    draws_and_parts,
    threads_for_size,
)

TARGETS = {"ground_failure": "`ground_failure`", "damage": "`hazard` and `network.bridges`"}


def rules(study: Study) -> Iterator[Rule]:
    if study.damage.roads:
        yield Rule(
            "find_roads",
            "Finding the ground that each road lies on",
            reads={"network": "work/network.npz", "sites": "work/sites.npz"},
            writes={"roads": "work/roads.npz"},
            params={"settings": study.damage.roads.values()},
            group="inputs",
        )
    maps = {"maps": "{draw}maps/{part}.nc", "plan": "{draw}work/plan.npz"}
    displacements = "{draw}work/displacements/{part}.npz"
    if failure := study.ground_failure:
        yield Rule(
            "sample_ground_failure",
            "Sampling {draw}ground failure, part {part}",
            reads={
                **maps,
                "ground": "work/ground.npz",
                "forecast": "work/forecast.npz" if study.has_fault_displacement else None,
                "reduced": "work/reduced.npz",
                "roads": "work/roads.npz",
            },
            writes={
                "failures": "{draw}ground_failure/{part}.nc",
                "displacements": displacements,
                "metrics": "{draw}work/failure_metrics/{part}.npz",
            },
            params={"settings": failure.values(), "seed": study.seed},
            each=draws_and_parts(study),
            cost=lambda size: _failure_cost(size, study.maps.parts, "strain" in failure.hazards),
            threads=threads_for_size,
            targets=["ground_failure"],
        )
    if study.has_damage:
        yield Rule(
            "sample_damage",
            "Sampling {draw}damage, part {part}",
            reads={
                **maps,
                "bridges": "work/bridges.npz",
                "displacements": displacements if study.has_displacement else None,
                "roads": "work/roads.npz",
                "inspected": study.damage.inspected,
            },
            writes={"damage": "{draw}damage/{part}.nc", "metrics": "{draw}work/damage/{part}.npz"},
            params={"settings": study.damage.sampling, "seed": study.seed},
            each=draws_and_parts(study),
            cost=lambda size: _damage_cost(size, study.maps.parts, study.damage.index is not None),
            threads=threads_for_size,
            targets=["damage"],
        )


def _failure_cost(size: Size, parts: int, has_strain: bool) -> Cost:
    values = size.maps / parts * size.sites
    bytes_per_value = 4.5 if has_strain else 0.5  # The rest is mostly zeros, which pack well.
    return Cost(
        seconds=2e-7 * values,
        memory_mb=1e-6 * values + costs.of_ruptures(size).memory_mb,
        disk_mb=bytes_per_value * values / 1e6,
    )


def _damage_cost(size: Size, parts: int, has_index: bool) -> Cost:
    cases = size.cases / parts
    seconds_per_state, bytes_per_state = (4e-7, 4.2) if has_index else (6e-8, 0.2)
    return Cost(
        seconds=seconds_per_state * cases * size.bridges,
        memory_mb=1e-4 * size.maps + 5e-5 * cases,
        disk_mb=cases * (bytes_per_state * size.bridges + 200) / 1e6,
    )

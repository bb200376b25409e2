"""The targets, and what each needs from a study."""

from collections.abc import Callable

from shakeway.base.errors import InputError
from shakeway.study.settings import Study

CHECKS = "input_checks.json"
_MEDIANS = "`hazard` with `opensha`, `sources`, `published` or `scenario`"
TARGETS: dict[str, tuple[Callable[[Study], object], str]] = {
    "all": (lambda study: True, ""),
    "checks": (lambda study: True, ""),
    "medians": (lambda study: study.has_medians, _MEDIANS),
    "hazard": (lambda study: study.has_medians, _MEDIANS),
    "maps": (lambda study: study.hazard, "`hazard`"),
    "ground_failure": (lambda study: study.ground_failure, "`ground_failure`"),
    "damage": (lambda study: study.has_damage, "`hazard` and `network.bridges`"),
    "subset": (lambda study: study.hazard, "`hazard`"),
    "intact": (lambda study: study.has_traffic, "`network.links` and `network.demand`"),
    "closures": (lambda study: study.traffic.closures, "`traffic.closures`"),
    "variogram": (lambda study: study.variogram, "`variogram.records`"),
    "retrofit": (lambda study: study.retrofit, "`retrofit.budget`"),
    "recovery": (lambda study: study.recovery, "`recovery`"),
    "sweep": (lambda study: study.sweep, "`sweep`"),
    "papers": (lambda study: study.has_road_risk, "`hazard`, and a network with bridges"),
    "opensha_sites": (lambda study: study.has_medians, _MEDIANS),
}


def require_target(study: Study, target: str) -> None:
    is_possible, needs = TARGETS[target]
    if not is_possible(study):
        raise InputError(
            f"the target `{target}` needs {needs}. Add that to the study {study.name!r}."
        )

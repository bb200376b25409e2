"""What a study's jobs need. The costs are those of docs/cluster.md, rounded up."""

import json
import logging
import math
import os
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from shakeway.base.errors import counted
from shakeway.study.settings import Study

_BASE_MB, _BASE_SECONDS = 600, 30
# A slower or busier node must not cost a retry.
_SPARE_TIME, _SPARE_MEMORY = 3, 1.25
_log = logging.getLogger(__name__)


class Size(NamedTuple):
    """The defaults stand until the inputs have been checked, which counts everything."""

    sites: int = 2000
    bridges: int = 2000
    links: int = 25_000
    zones: int = 50
    forecast_ruptures: int = 10_000
    ruptures: int = 10_000
    maps: int = 20_000


class Cost(NamedTuple):
    """Of one job, beyond its start. Seconds are on one core."""

    seconds: float
    megabytes: float


def costs(study: Study, size: Size) -> dict[str, Cost]:
    """By rule. The entry `other` is for those that only handle a few numbers for each map."""
    curves = size.sites * (len(study.hazard.measures) if study.hazard else 0)
    maps, per_map = size.maps / study.maps.parts, study.damage.per_map
    solve = (
        size.links
        * (1 + size.zones / 100)
        * (5e-7 if study.traffic.method == "incremental" else 6e-6)
    )
    case_mb = 1e-4 + 4e-5 * size.zones + 6e-6 * size.bridges
    factored = min(size.sites, 10_000)

    def traffic(cases: float, read: float = 0) -> Cost:
        return Cost(
            cases * solve + read * size.bridges * 3e-8, size.links * 0.008 + cases * case_mb
        )

    selecting = Cost(size.maps * min(curves, 5000) * 2e-7, size.maps * 8e-4 + curves * 0.01)
    forecast = Cost(size.forecast_ruptures * 1e-4, size.forecast_ruptures * 0.004)
    exact = Cost(
        size.forecast_ruptures * curves * 3e-7, size.forecast_ruptures * 0.002 + curves * 0.002
    )
    export = Cost(size.ruptures * curves * 3e-6, size.ruptures * curves * 4e-5)
    table = {
        "other": Cost(
            size.maps * per_map * 1e-4 + curves * 2e-3,
            size.maps * (4e-4 + per_map * 2e-4) + curves * 0.02,
        ),
        "check_inputs": export if study.hazard and study.hazard.opensha else forecast,
        "read_forecast": forecast,
        "import_opensha": export,
        "integrate_hazard": exact,
        "reduce_forecast": Cost(size.ruptures * curves * 1e-6 + 60, exact.megabytes),
        "compute_medians": Cost(size.ruptures * curves * 1e-6, exact.megabytes + size.sites * 3e-4),
        "simulate_maps": Cost(
            maps * curves * (6e-8 + factored * 4e-11) + factored**3 * 2e-11,
            factored**2 * 1.6e-5 + size.sites * 5e-4 + size.maps * 1e-4,
        ),
        "count_hazard": Cost(size.maps * curves * 1.5e-7, size.maps * 8e-4),
        "sample_ground_failure": Cost(
            maps * size.sites * 2e-7, maps * size.sites * 1e-6 + forecast.megabytes
        ),
        "sample_damage": Cost(
            maps * per_map * size.bridges * (4e-7 if study.damage.index else 6e-8),
            size.maps * 1e-4 + maps * per_map * 5e-5,
        ),
        "screen_proxies": traffic(study.selection.proxy_maps, size.maps * per_map),
        "measure_proxy": traffic(maps * per_map),
        "assign_all_maps": traffic(maps * per_map),
        "assign_subset": traffic(study.selection.max_maps * per_map, size.maps * per_map),
        "select_all_sites": selecting,
        "select_by_program": Cost(300, selecting.megabytes + size.ruptures * 0.05),
        "build_zone_curves": Cost(
            size.maps * per_map * size.zones * 2e-7, size.maps * per_map * size.zones * 2.4e-5
        ),
        "export_spatial": traffic(0, 4 * size.maps * per_map),
        "draw_garakaninezhad_bastami": traffic(
            study.papers.maps * study.papers.damage_maps * len(study.papers.damage_ranges_km)
        ),
        "draw_miller_baker": Cost(600, selecting.megabytes + size.ruptures * 0.05),
        "draw_wu_baker": Cost(120, 1000),
    }
    if retrofit := study.retrofit:
        trials = retrofit.maps * (size.bridges / 10 + 5 * min(retrofit.budget, size.bridges))
        table["choose_retrofits"] = Cost(
            traffic(trials, 8 * size.maps * per_map).seconds,
            traffic(10_000).megabytes + size.maps * per_map * 1e-4,
        )
    if study.recovery:
        table["follow_recovery"] = Cost(
            traffic(30 * study.recovery.maps, 4 * size.maps * per_map).seconds,
            traffic(10_000).megabytes + size.maps * per_map * 1e-4,
        )
    return table


def disk_bytes(study: Study, size: Size) -> float:
    if not study.hazard:
        return 100.0 * size.links
    curves = size.sites * len(study.hazard.measures)
    each_map = (
        4 * curves
        + study.damage.per_map * (size.bridges * (4.2 if study.damage.index else 0.2) + 200)
        + 100
    )
    if failure := study.ground_failure:
        each_map += size.sites * (4.5 if "strain" in failure.hazards else 0.5)
    draws = 2 if study.has_medians and study.selection.second_seed else 1
    medians = size.ruptures * (12 * curves + 8 * size.sites) + 1500 * size.forecast_ruptures
    return (
        draws * size.maps * each_map
        + medians
        + curves * (3000 + 25 * study.selection.max_maps)
        + 5e6
    )


def estimate(study: Study, size: Size) -> Size:
    """Say what a run will need, and warn if this machine lacks it."""
    rules = costs(study, size) if study.hazard else {"": Cost(0, size.links * 0.008)}
    idle: tuple[str, ...] = (
        "draw_",
        "import_" if not (study.hazard and study.hazard.opensha) else "read_forecast",
    )
    idle += () if study.traffic.evaluate == "all" else ("assign_all", "measure_")
    memory = 1e6 * (
        _BASE_MB + max(cost.megabytes for rule, cost in rules.items() if not rule.startswith(idle))
    )
    disk, folder = disk_bytes(study, size), (study.results or Path("results")).absolute()
    free = shutil.disk_usage(next(each for each in (folder, *folder.parents) if each.exists())).free
    counts = (
        f"{counted(size.ruptures, 'rupture')} and {counted(size.maps, 'map')}. "
        if study.hazard
        else ""
    )
    _log.info(
        f"{counts}The run needs about {memory / 1e9:,.1f} GB of memory for a job, and "
        f"{max(disk / 1e9, 0.1):,.1f} GB of disk."
    )
    if disk > free:
        _log.warning(
            f"The disk has only {free / 1e9:,.1f} GB free. Free some, or lower maps.total."
        )
    if memory > (machine := os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")):
        _log.warning(
            f"This machine has only {machine / 1e9:,.1f} GB of memory. Raise maps.parts, or use "
            "a cluster."
        )
    return size


def resources(study: Study, checks: Path, rule: str) -> dict[str, Callable[..., int]]:
    """A rule's `resources`. Each retry doubles them."""

    def cost() -> Cost:
        counted = json.loads(checks.read_bytes()).get("size") if checks.exists() else None
        table = costs(study, Size(**counted) if counted else Size())
        return table.get(rule, table["other"])

    def mem_mb(wildcards: Any, attempt: int) -> int:
        return math.ceil(_SPARE_MEMORY * (_BASE_MB + cost().megabytes)) * 2 ** (attempt - 1)

    def runtime(wildcards: Any, attempt: int) -> int:
        return math.ceil(_SPARE_TIME * (_BASE_SECONDS + cost().seconds) / 60) * 2 ** (attempt - 1)

    return {"mem_mb": mem_mb, "runtime": runtime}

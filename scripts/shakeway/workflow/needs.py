"""What a study's jobs need of a machine or a cluster."""

import json
import logging
import math
import os
import shutil
from pathlib import Path

import psutil

from shakeway.base.errors import counted
from shakeway.checking.size import Size
from shakeway.workflow.costs import Cost
from shakeway.workflow.jobs import Job, with_upstream
from shakeway.workflow.plan import Plan
from shakeway.workflow.rule import CHECKS

# Of starting any job, and of the figures and small tables of any study.
_START = Cost(seconds=30, memory_mb=250, disk_mb=5)
# A slower or busier node must not cost a retry.
_SPARE_TIME, _SPARE_MEMORY, _SPARE_MB = 3, 1.25, 450
_ANY_MEGABYTES = 1e9
_log = logging.getLogger(__name__)


def cost_of(job: Job, size: Size, threads: int) -> Cost:
    costs = [step.rule.cost(size) for step in job.steps]
    threads = min(threads, job.rule.threads(_ANY_MEGABYTES))
    return Cost(
        _START.seconds + sum(cost.seconds for cost in costs),
        _START.memory_mb
        + max(cost.memory_mb + threads * cost.memory_mb_per_thread for cost in costs),
        sum(cost.disk_mb for cost in costs),
    )


def checked_size(plan: Plan) -> Size:
    try:
        return Size(**json.loads((plan.root / CHECKS).read_bytes())["size"])
    except (OSError, ValueError, TypeError, KeyError):
        return Size()


def memory_mb(cost: Cost, attempt: int) -> int:
    """Each retry doubles it."""
    return math.ceil(_SPARE_MEMORY * cost.memory_mb + _SPARE_MB) * 2 ** (attempt - 1)


def minutes(cost: Cost, attempt: int) -> int:
    return math.ceil(_SPARE_TIME * cost.seconds / 60) * 2 ** (attempt - 1)


def estimate(plan: Plan, size: Size) -> None:
    """Say what a run will need, and warn if this machine lacks it."""
    jobs = with_upstream(plan.target("all"), plan.writers)
    costs = [cost_of(job, size, os.cpu_count() or 1) for job in jobs]
    memory_gb = max(cost.memory_mb for cost in costs) / 1e3
    disk_gb = (_START.disk_mb + sum(cost.disk_mb for cost in costs)) / 1e3
    counts = f"{counted(size.ruptures, 'rupture')} and {counted(size.maps, 'map')}. "
    _log.info(
        f"{counts if plan.study.hazard else ''}The run needs about {memory_gb:,.1f} GB of memory "
        f"for a job, and {max(disk_gb, 0.1):,.1f} GB of disk."
    )
    if disk_gb > (free_gb := _free_bytes(plan.root.absolute()) / 1e9):
        _log.warning(f"The disk has only {free_gb:,.1f} GB free. Free some, or lower maps.total.")
    if memory_gb > (machine_gb := psutil.virtual_memory().total / 1e9):
        _log.warning(
            f"This machine has only {machine_gb:,.1f} GB of memory. Raise maps.parts, or use "
            "a cluster."
        )


def _free_bytes(folder: Path) -> int:
    return shutil.disk_usage(next(each for each in (folder, *folder.parents) if each.exists())).free

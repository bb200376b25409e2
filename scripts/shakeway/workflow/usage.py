"""A job's time and memory, in the columns of Snakemake's benchmarks.

The job measures itself, as Snakemake may see only a process that waits for it.
"""

import sys
import time
from datetime import timedelta
from pathlib import Path

_COLUMNS = [
    "s",
    "h:m:s",
    "max_rss",
    "max_vms",
    "max_uss",
    "max_pss",
    "io_in",
    "io_out",
    "mean_load",
    "cpu_time",
]
_BLOCKS_PER_MB = 2048


class Usage:
    def __init__(self) -> None:
        self._started = time.perf_counter()

    def save(self, path: Path) -> None:
        seconds, cpu_seconds = time.perf_counter() - self._started, time.process_time()
        numbers = {"s": seconds, "mean_load": 100 * cpu_seconds / seconds, "cpu_time": cpu_seconds}
        cells = {name: f"{value:.2f}" for name, value in (numbers | _megabytes()).items()}
        cells["h:m:s"] = str(timedelta(seconds=int(seconds)))
        rows = (_COLUMNS, [cells.get(name, "NA") for name in _COLUMNS])
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")


def _megabytes() -> dict[str, float]:
    if sys.platform == "win32":
        return {}
    import resource  # Windows has none.

    used = resource.getrusage(resource.RUSAGE_SELF)
    return {
        "max_rss": used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
        "io_in": used.ru_inblock / _BLOCKS_PER_MB,
        "io_out": used.ru_oublock / _BLOCKS_PER_MB,
    }

"""Cutting Snakemake's report down to the steps and their messages. Its log file keeps the whole."""

import re
from collections.abc import Iterable, Iterator

from shakeway.errors import ERROR_MARK

_STEP = re.compile(r"Job \d+: (.*)")
_TOTAL = re.compile(r"total +(\d+)")
_ROUTINE = re.compile(
    r"|\[\w{3} \w{3} .*\]|Job stats:|job +count|-+ +-+|\w+ +\d+"
    r"|(Assuming unre|Building DAG|Using shell|Provided (cores|resources)|Rules claiming).*"
    r"|(Select jobs|Execute \d|Finished jobid|Complete log|Elapsed time|Conda environments:).*"
    r"|\d+ of \d+ steps .*|localrule \w+:|    (input|jobid|resources): .*"
)


def essentials(lines: Iterable[str]) -> Iterator[str]:
    """Drop the lines known to be routine, and all that follows a job's own error."""
    started, total, failed, in_banner = 0, "?", False, False
    for line in map(str.rstrip, lines):
        in_banner = line == "SNAKEMAKE" or (in_banner and line.startswith(("=", "  ")))
        if failed or in_banner:
            continue
        if line.startswith(ERROR_MARK):
            # An error before any step is in no log, and must be shown here.
            failed = started > 0
            yield "A step failed. Letting the running ones finish." if failed else line
        elif step := _STEP.fullmatch(line):
            started += 1
            message = step[1].replace("second_seed/", "second-seed ")
            yield f"[{started}/{total}] {message.removesuffix(', part 0001-of-0001')}"
        elif count := _TOTAL.fullmatch(line):
            total = str(int(count[1]) - 1)  # The target itself is not a step.
        elif not _ROUTINE.fullmatch(line):
            yield line.replace("the --unlock argument", "`-- --unlock` at the end of the command")

"""The default study, whose time goes mostly into starting its jobs, beside the first release."""

import statistics
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import FIRST_RELEASE, RESULTS, first_release, timed

REPEATS = 3


def default_study():
    """Both run the first release's file. Warm: the kernels are compiled."""

    study = RESULTS / f"benchmark_{FIRST_RELEASE}/config/config.yaml"

    def run(environment):
        with TemporaryDirectory() as folder:
            words = [sys.executable, "-m", "shakeway", "run", study]
            subprocess.run(
                words, cwd=Path(folder), env=environment, capture_output=True, check=True
            )

    releases, seconds = {"now": None, FIRST_RELEASE: first_release()}, {}
    for environment in releases.values():
        run(environment)
    for name in [*releases] * REPEATS:
        seconds.setdefault(name, []).append(timed(partial(run, releases[name]))[0])
    now, then = map(statistics.median, seconds.values())
    yield f"The default study: {now:.1f} s, {now / then:.0%} of {then:.1f} s at {FIRST_RELEASE}"

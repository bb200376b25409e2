"""Starting Snakemake on a study, from a checkout or from an installed copy."""

import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import yaml

from shakeway.base.errors import InputError, is_full_disk
from shakeway.study.settings import Study
from shakeway.workflow.console import essentials
from shakeway.workflow.installation import WORKFLOW
from shakeway.workflow.locking import lock_results
from shakeway.workflow.outcome import LAUNCHER_REPORTS, print_failure, print_success


def launch(
    study: Study,
    targets: Sequence[str],
    cores: str,
    options: Sequence[str],
    on_slurm: bool = False,
    quiet: bool = False,
) -> int:
    """Run the workflow, and return Snakemake's exit status."""
    results = (study.results or Path("results")).resolve()
    root = results / study.folder_name
    resolved = root / "work" / "launched.yaml"
    settings = study.model_dump(mode="json", exclude_unset=True) | {"results": str(results)}
    where = _on_slurm(cores) if on_slurm else ["--cores", cores]
    try:
        # Snakemake takes a lock of its own, which holds even if this process alone is killed.
        lock = lock_results(root, "launch_lock")
        lock_results(root).release()
        resolved.write_text(yaml.safe_dump(settings, sort_keys=False), encoding="utf-8")
    except OSError as error:
        remedy = "Free some space, or choose" if is_full_disk(error) else "Choose"
        raise InputError(
            f"{root}: {error.strerror}. {remedy} another folder with --results."
        ) from error
    # Snakemake keeps its logs in its working directory. This one agrees with a checkout's.
    beside = results.name == "results" and os.access(results.parent, os.W_OK)
    command = [sys.executable, "-m", "snakemake", *targets, "--configfile", str(resolved), *where]
    command += ["--snakefile", str(WORKFLOW / "Snakefile")]
    command += ["--directory", str(results.parent if beside else results)]
    command += ["--workflow-profile", str(WORKFLOW / "profiles" / "default")]
    try:
        if options:  # Whoever gives Snakemake's options wants its own report.
            return _wait(subprocess.Popen([*command, *options], env=_environment(root)), [])
        return _run_quietly(command, study, root, quiet)
    finally:
        lock.release()


def _run_quietly(command: list[str], study: Study, root: Path, quiet: bool) -> int:
    started = time.time()
    errors: list[str] = []
    process = subprocess.Popen(
        [*command, "--nocolor", "--quiet", "reason", "host"],
        env=_environment(root) | {LAUNCHER_REPORTS: "1"},
        stderr=subprocess.PIPE,
        text=True,
        errors="replace",
    )
    if status := _wait(process, errors):
        print_failure(root, started, errors)
    elif not quiet:
        print_success(study)
    return status


def _on_slurm(cores: str) -> list[str]:
    if not find_spec("snakemake_executor_plugin_slurm"):
        raise InputError(
            "--slurm needs Snakemake's plugin: pip install snakemake-executor-plugin-slurm"
        )
    if not shutil.which("sbatch"):
        raise InputError("--slurm: there is no sbatch here. Run this on the cluster's login node.")
    return [
        "--profile",
        str(WORKFLOW / "profiles" / "slurm"),
        *(["--max-threads", cores] * (cores != "all")),
    ]


def _environment(root: Path) -> dict[str, str]:
    """With a read-only installation and home, the caches go beside the results."""
    environment = dict(os.environ)
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    if not os.access(
        next(each for each in (cache, *cache.absolute().parents) if each.exists()), os.W_OK
    ):
        environment["XDG_CACHE_HOME"] = environment["MPLCONFIGDIR"] = str(root.parent / ".cache")
    return environment


def _wait(process: subprocess.Popen[Any], errors: list[str]) -> int:
    try:
        for line in essentials(process.stderr or [], errors):
            print(line, file=sys.stderr, flush=True)
        return process.wait()
    except KeyboardInterrupt:
        # Snakemake got it too, and removes what the running jobs had half written.
        print("Interrupted. Cleaning up.", file=sys.stderr, flush=True)
        process.communicate()
        return 128 + signal.SIGINT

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
from shakeway.workflow.locking import LOCK_IS_HELD, lock_results
from shakeway.workflow.outcome import print_failure, print_success

_PACKAGE = Path(__file__).parents[1]
WORKFLOW = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[1]
DEFAULT_STUDY = WORKFLOW / "config" / "config.yaml"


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
    # Snakemake keeps its records of settings in its working directory. Tying that to the results
    # lets it notice a changed setting wherever the command is typed, and agrees with a checkout.
    beside = results.name == "results" and os.access(results.parent, os.W_OK)
    resolved = root / "work" / "launched.yaml"
    settings = study.model_dump(mode="json", exclude_unset=True) | {"results": str(results)}
    where = _on_slurm(cores) if on_slurm else ["--cores", cores]
    try:
        lock = lock_results(root)
        resolved.write_text(yaml.safe_dump(settings, sort_keys=False), encoding="utf-8")
    except OSError as error:
        remedy = "Free some space, or choose" if is_full_disk(error) else "Choose"
        raise InputError(
            f"{root}: {error.strerror}. {remedy} another folder with --results."
        ) from error
    command = [sys.executable, "-m", "snakemake", *targets, "--configfile", str(resolved), *where]
    command += [
        "--snakefile",
        str(WORKFLOW / "Snakefile"),
        "--directory",
        str(results.parent if beside else results),
    ]
    command += ["--workflow-profile", str(WORKFLOW / "profiles" / "default")]
    # Snakemake inherits the lock, which then holds even if this process alone is killed.
    process: dict[str, Any] = {"pass_fds": [lock], "env": _environment(root)}
    try:
        if options:  # Whoever gives Snakemake's options wants its own report.
            return _wait(subprocess.Popen([*command, *options], **process))
        started = time.time()
        command += ["--no-hooks", "--nocolor", "--quiet", "reason", "host"]
        status = _wait(
            subprocess.Popen(
                command, stderr=subprocess.PIPE, text=True, errors="replace", **process
            )
        )
    finally:
        os.close(lock)
    if status:
        print_failure(root, started)
    elif not quiet:
        print_success(root)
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
    environment = os.environ | {LOCK_IS_HELD: "1"}
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    if not os.access(
        next(each for each in (cache, *cache.absolute().parents) if each.exists()), os.W_OK
    ):
        environment["XDG_CACHE_HOME"] = environment["MPLCONFIGDIR"] = str(root.parent / ".cache")
    return environment


def _wait(process: subprocess.Popen[Any]) -> int:
    try:
        for line in essentials(process.stderr or []):
            print(line, file=sys.stderr, flush=True)
        return process.wait()
    except KeyboardInterrupt:
        # Snakemake got it too, and removes what the running jobs had half written.
        print("Interrupted. Cleaning up.", file=sys.stderr, flush=True)
        process.communicate()
        return 128 + signal.SIGINT

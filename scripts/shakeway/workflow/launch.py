"""Starting Snakemake on a study, from a checkout or from an installed copy."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from shakeway.errors import InputError
from shakeway.study.settings import Study
from shakeway.workflow.console import essentials
from shakeway.workflow.outcome import print_failure, print_success

_PACKAGE = Path(__file__).parents[1]
WORKFLOW = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[1]
DEFAULT_STUDY = WORKFLOW / "config" / "config.yaml"


def launch(study: Study, targets: Sequence[str], cores: str, options: Sequence[str]) -> int:
    """Run the workflow, and return Snakemake's exit status."""
    results = (study.results or Path("results")).resolve()
    root = results / study.folder_name
    # Snakemake keeps its records of settings in its working directory. Tying that to the results
    # lets it notice a changed setting wherever the command is typed, and agrees with a checkout.
    beside = results.name == "results" and os.access(results.parent, os.W_OK)
    resolved = root / "work" / "launched.yaml"
    settings = study.model_dump(mode="json", exclude_unset=True) | {"results": str(results)}
    try:
        resolved.parent.mkdir(parents=True, exist_ok=True)
        resolved.write_text(yaml.safe_dump(settings, sort_keys=False), encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{root}: {error.strerror}. Choose another folder with --results."
        ) from error
    command = [sys.executable, "-m", "snakemake", *targets, "--configfile", str(resolved)]
    command += ["--snakefile", str(WORKFLOW / "Snakefile"), "--cores", cores]
    command += ["--directory", str(results.parent if beside else results)]
    command += ["--scheduler", "greedy", "--rerun-incomplete"]
    if options:  # Whoever gives Snakemake's options wants its own report.
        return _wait(subprocess.Popen([*command, *options]))

    started = time.time()
    command += ["--no-hooks", "--nocolor", "--quiet", "reason", "host"]
    status = _wait(subprocess.Popen(command, stderr=subprocess.PIPE, text=True, errors="replace"))
    if status:
        print_failure(root, started)
    else:
        print_success(root)
    return status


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

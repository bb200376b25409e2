"""Getting a wheel as data. pip does it, so the user's own index and proxy apply."""

import logging
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from shakeway.assets.published.catalogue import PublishedFile
from shakeway.assets.published.retrieval import check_checksum
from shakeway.base.errors import InputError

# Only a wheel, so that nothing is built or run, and whatever Python the package asks for.
_OPTIONS = ("--no-deps", "--only-binary=:all:", "--python-version=3.12")
_log = logging.getLogger(__name__)


def retrieve_wheel(
    requirement: str, file: PublishedFile, target: Path, folder: Path | None
) -> None:
    if folder:
        shutil.copyfile(verified_wheel(requirement, file, folder), target)
        return
    _log.info(f"Downloading {requirement} with pip")
    with TemporaryDirectory(dir=target.parent) as scratch:
        command = [sys.executable, "-m", "pip", "download", "--quiet", *_OPTIONS, requirement]
        done = subprocess.run([*command, "--dest", scratch], capture_output=True, text=True)
        if done.returncode or not (wheel := Path(scratch, file.name)).is_file():
            reason = (done.stderr.strip().splitlines() or ["it gave another file"])[-1]
            raise InputError(
                f"hazard.published: the download failed ({reason}). Run again or, elsewhere, "
                f"{_command(requirement)}; then set hazard.published.folder."
            )
        check_checksum(file, wheel)
        wheel.replace(target)


def verified_wheel(requirement: str, file: PublishedFile, folder: Path) -> Path:
    if not (folder / file.name).is_file():
        raise InputError(
            f"hazard.published.folder: {folder} has no {file.name}. There, "
            f"{_command(requirement)}; or remove the setting."
        )
    check_checksum(file, folder / file.name)
    return folder / file.name


def _command(requirement: str) -> str:
    return f"run `pip download {' '.join(_OPTIONS)} {requirement}`"

"""What a result was computed with."""

import hashlib
import platform
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from shakeway import FORMAT_VERSION, __version__
from shakeway.assets.published.catalogue import BAY_AREA, UCERF3
from shakeway.study.settings import Study

_LIBRARIES = ("snakemake", "numpy", "scipy", "numba", "pandas", "geopandas", "pyscipopt", "pymetis")


def provenance(study: Study, inputs: Sequence[Path]) -> dict[str, Any]:
    checksums = {str(path): _sha256(path) for path in inputs if path.is_file()}
    if study.network.published:
        checksums |= {f"{file.folder}/{file.name}": file.sha256 for file in BAY_AREA.values()}
    if study.hazard and study.hazard.published:
        checksums[UCERF3.name] = UCERF3.sha256
    versions = {"shakeway": __version__, "python": platform.python_version()}
    return {
        "format_version": FORMAT_VERSION,
        "versions": versions | {name: _version(name) for name in _LIBRARIES},
        "input_sha256": checksums,
    }


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _version(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:
        return "unknown"

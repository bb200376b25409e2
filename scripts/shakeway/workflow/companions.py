"""The other files that an input brings along."""

from pathlib import Path

from shakeway.files.parts import layer_parts
from shakeway.hazard.sources.folders import fault_system_folder

_IN_FAULT_SYSTEM = ("*.csv", "*.geojson", "ruptures/*", "solution/*")


def with_companions(path: Path) -> list[Path]:
    """Every file that reading this input may open."""
    if folder := fault_system_folder(path):
        return sorted(
            file for each in _IN_FAULT_SYSTEM for file in folder.glob(each) if file.is_file()
        )
    return layer_parts(path)

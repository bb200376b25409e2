"""The files that make up one input. The Snakefile imports this, so it stays light."""

from pathlib import Path

USGS_SECTIONS, USGS_RUPTURES = "sections.geojson", "ruptures.csv"


def fault_system_folder(path: Path) -> Path | None:
    """A study can name an unpacked fault system by its folder, or by either USGS file."""
    folder = path.parent if path.name in (USGS_SECTIONS, USGS_RUPTURES) else path
    is_usgs = (folder / USGS_SECTIONS).is_file() and (folder / USGS_RUPTURES).is_file()
    return folder if is_usgs or (folder / "ruptures/fault_sections.geojson").is_file() else None

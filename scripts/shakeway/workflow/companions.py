"""The other files that an input brings along. The Snakefile imports this, so it stays light."""

from pathlib import Path

from shakeway.hazard.sources.folders import fault_system_folder

_PARTS = {
    ".shp": (".dbf", ".shx", ".prj", ".cpg"),
    ".tab": (".dat", ".map", ".id"),
    ".mif": (".mid",),
}
GMNS_FILES = ("config.csv", "node.csv", "geometry.csv", "link_types.csv")


def with_companions(path: Path) -> list[Path]:
    """The file first, so that a job finds it there. A folder stands for the files in it."""
    if folder := fault_system_folder(path):
        patterns = ("*.csv", "*.geojson", "ruptures/*", "solution/*")
        return sorted(file for each in patterns for file in folder.glob(each) if file.is_file())
    if path.is_dir():
        return [path, *sorted(file for file in path.iterdir() if file.is_file())]
    others = [path.with_suffix(suffix) for suffix in _PARTS.get(path.suffix.lower(), ())]
    if path.stem.lower() == "link":
        others += [path.with_name(name) for name in GMNS_FILES]
    return [path, *(file for file in others if file.is_file())]

"""The files that make up a GIS layer. The Snakefile imports this, so it stays light."""

from pathlib import Path

_SUFFIXES = {
    ".shp": (".dbf", ".shx", ".prj", ".cpg"),
    ".tab": (".dat", ".map", ".id", ".dbf"),
    ".mif": (".mid",),
    ".gml": (".xsd", ".gfs"),
    ".xml": (".xsd", ".gfs"),
}
# SQLite keeps saved edits in these while a GIS has the GeoPackage open, or after it has crashed.
_JOURNALS = ("-wal", "-journal")


def layer_parts(path: Path) -> list[Path]:
    """Those that there are, with the file itself first. A folder stands for the files in it."""
    if path.is_dir():
        return sorted(file for file in path.iterdir() if file.is_file() and file.suffix != ".lock")
    parts = [path]
    if suffixes := _SUFFIXES.get(path.suffix.lower()):
        # GDAL finds them in either case.
        names = {(path.stem + suffix).lower() for suffix in suffixes}
        parts += sorted(file for file in path.parent.iterdir() if file.name.lower() in names)
    journals = (path.with_name(path.name + ending) for ending in _JOURNALS)
    return parts + [file for file in journals if file.is_file() and file.stat().st_size]

"""The files beside a table of links. The Snakefile imports this, so it stays light."""

from pathlib import Path

GMNS_FILES = ("config.csv", "node.csv", "geometry.csv", "link_types.csv")


def gmns_files(links: Path) -> list[Path]:
    """Those that there are. GMNS is told by its columns, so the links can have any name."""
    return [links.with_name(name) for name in GMNS_FILES if links.with_name(name).is_file()]

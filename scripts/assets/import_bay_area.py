"""Writes the four plain tables of Miller & Baker's network."""

from pathlib import Path

from shakeway.assets.published.bay_area import import_tables
from shakeway.files.results import write_csv


def main(
    graph: Path,
    fragilities: Path,
    trips: Path,
    inventory: Path,
    links: Path,
    demand: Path,
    bridges: Path,
    bridge_links: Path,
) -> None:
    tables = import_tables(graph, fragilities, trips, inventory)
    for path in (links, demand, bridges, bridge_links):
        write_csv(path, tables[path.stem])

"""Writes the plain tables of the published Bay Area network."""

from pathlib import Path

from shakeway.assets.published.bay_area import import_tables
from shakeway.files.results import write_csv


def main(published: list[Path], tables: list[Path], roles: list[str]) -> None:
    imported = import_tables(dict(zip(roles, published, strict=True)))
    for path in tables:
        write_csv(path, imported[path.stem])

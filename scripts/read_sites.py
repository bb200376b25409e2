"""Writes the sites, from `sites` or else from `network.bridges`."""

from pathlib import Path

from shakeway.hazard.sites import read_sites, sites_of_grid
from shakeway.study.hazard import Grid
from shakeway.workflow.job import run_job


def main(
    table: Path | None, sites: Path, grid: Grid | None, are_bridges: bool, needs_vs30: bool
) -> None:
    if grid:
        sites_of_grid(grid).save(sites)
    elif table:
        read_sites(table, are_bridges, needs_vs30).save(sites)


if __name__ == "__main__":
    run_job(main)

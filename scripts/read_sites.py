"""Writes the sites, from `sites` or else from `network.bridges`."""

from pathlib import Path

from shakeway.hazard.sites import read_sites
from shakeway.workflow.job import run_job


def main(table: Path, sites: Path, are_bridges: bool, needs_vs30: bool) -> None:
    read_sites(table, are_bridges, needs_vs30).save(sites)


if __name__ == "__main__":
    run_job(main)

"""Writes the bridges with their fragilities and sites, steered by the section `damage`."""

from pathlib import Path

from shakeway.damage.bridges import read_bridges
from shakeway.hazard.sites import Sites
from shakeway.study.network import Damage
from shakeway.workflow.job import run_job


def main(table: Path, sites: Path, bridges: Path, measure: str, settings: Damage) -> None:
    read_bridges(table, Sites.load(sites), measure, settings).save(bridges)


if __name__ == "__main__":
    run_job(main)

"""Writes the links that each bridge closes."""

from pathlib import Path

from shakeway.damage.bridges import read_bridge_ids
from shakeway.damage.closures import read_bridge_links
from shakeway.network.model import Network
from shakeway.workflow.job import run_job


def main(table: Path, bridges: Path, network: Path, bridge_links: Path) -> None:
    link_ids = Network.load(network).link_ids
    read_bridge_links(table, read_bridge_ids(bridges), link_ids).save(bridge_links)


if __name__ == "__main__":
    run_job(main)

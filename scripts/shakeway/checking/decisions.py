"""The inputs of the losses, the retrofit and access."""

from collections.abc import Mapping
from pathlib import Path

from shakeway.assets.network.model import Network
from shakeway.checking.findings import Findings
from shakeway.decisions.costs import read_costs
from shakeway.decisions.people import read_facilities, read_people
from shakeway.study.settings import Study


def check_decisions(
    study: Study, published: Mapping[str, Path], network: Network | None, findings: Findings
) -> None:
    losses, access, roads = study.losses, study.access, findings.sound(network)
    if losses or study.retrofit:
        prices = {"pricing": losses, "retrofit": study.retrofit}
        bridges = study.network.bridges or published.get("bridges")
        findings.attempt(read_costs, bridges, study.damage.states, **prices)
    if losses or access:
        zones, split_by = study.network.zones or published.get("zones"), losses and losses.split_by
        findings.attempt(read_people, zones, roads, split_by or [], bool(access))
    if access:
        findings.attempt(read_facilities, access.facilities, roads)

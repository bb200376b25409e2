"""Reading the sites, the roads and the bridges once, so that later jobs need not."""

from collections.abc import Iterator
from typing import Any

from shakeway.assets.network.folders import gmns_files
from shakeway.assets.published.catalogue import files_of, tables_of
from shakeway.study.damage import Fragility
from shakeway.study.network import Published
from shakeway.study.settings import Study
from shakeway.workflow import costs
from shakeway.workflow.rule import (
    Rule,
    network_table,
)


def rules(study: Study) -> Iterator[Rule]:
    if study.network.published:
        yield from _published(study.network.published)
    if study.hazard:
        yield _sites(study, "read_sites", "Reading the sites", "work/sites.npz", study.site_needs)
    if study.ground_failure:
        needs = {
            "are_bridges": study.sites is None,
            "needs_vs30": False,
            "wanted": study.ground_failure.properties,
        }
        yield _sites(
            study, "read_ground", "Reading the properties of the ground", "work/ground.npz", needs
        )
    if study.has_traffic:
        yield from _roads(study)
    if study.hazard and study.has_damage:
        yield Rule(
            "read_bridges",
            "Reading the bridges",
            reads={"table": network_table(study, "bridges"), "sites": "work/sites.npz"},
            writes={"bridges": "work/bridges.npz"},
            params={
                "measure": study.damage_measure,
                "settings": study.damage.as_for(Fragility),
                "measures": study.hazard.measures,
                "displaced": study.has_displacement,
            },
            group="inputs",
        )


def _published(published: Published) -> Iterator[Rule]:
    files = files_of(published)
    yield Rule(
        "retrieve_published",
        "Retrieving {name}",
        writes={"target": "published/{name}"},
        params={"published": published.model_dump()},
        each=[{"name": file.name} for file in files.values()],
        local=True,
    )
    yield Rule(
        "import_published",
        "Importing the published network",
        reads={"published": [f"published/{file.name}" for file in files.values()]},
        writes={"tables": [f"tables/{table}.csv" for table in tables_of(published)]},
        params={"roles": list(files), "fragilities": published.fragilities},
    )


def _sites(study: Study, name: str, message: str, result: str, needs: dict[str, Any]) -> Rule:
    return Rule(
        name,
        message,
        script="read_sites",
        reads={
            "table": study.site_table if study.sites else network_table(study, "bridges"),
            "layers": study.site_properties.layers,
        },
        writes={"sites": result},
        params={
            "grid": study.site_grid and study.site_grid.values(),
            "defaults": study.site_properties.defaults,
            "needs": needs,
        },
        group="inputs",
    )


def _roads(study: Study) -> Iterator[Rule]:
    network = study.network
    yield Rule(
        "read_network",
        "Reading the network and its demand",
        reads={
            "links": network_table(study, "links"),
            "beside_links": network.links and gmns_files(network.links),
            "demand": network_table(study, "demand"),
            "nodes": network.nodes or (None if network.links else "tables/nodes.csv"),
            "zones": network.zones,
        },
        writes={"network": "work/network.npz"},
        params={"settings": network.reading},
        cost=costs.of_reading_roads,
        group="inputs",
    )
    on_roads = {"bridges": network_table(study, "bridges"), "network": "work/network.npz"}
    if network.has("bridge_links"):
        yield Rule(
            "read_bridge_links",
            "Reading which links each bridge closes",
            reads={"table": network_table(study, "bridge_links"), **on_roads},
            writes={"bridge_links": "work/bridge_links.npz"},
            runs_with="read_network",
        )
    elif study.has_bridge_links:
        yield Rule(
            "match_bridges",
            "Matching the bridges to links",
            reads=on_roads,
            writes={"bridge_links": "work/bridge_links.npz", "matches": "bridge_links.csv"},
            params={"within_m": network.match_within_m},
            runs_with="read_network",
        )

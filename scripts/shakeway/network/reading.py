"""From users' links, demand and nodes to a `Network`."""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from shakeway.arrays import Flags, Floats, Integers, Texts
from shakeway.errors import InputError, listing
from shakeway.files.positions import LAT, LON, read_positions
from shakeway.files.reading import read_table
from shakeway.files.tables import Column, Table
from shakeway.network import columns, tntp
from shakeway.network.model import Network
from shakeway.network.reachability import has_route
from shakeway.study import network as study

# TNTP files state their total rounded.
_STATED_TOTAL_TOLERANCE = 1e-3
_log = logging.getLogger(__name__)


def read_network(links: Path, demand: Path, nodes: Path | None, settings: study.Network) -> Network:
    """Read plain tables or TNTP files, whichever the content shows them to be."""
    table, first_through = _link_table(links, settings)
    ends = np.stack([table.text(columns.FROM_NODE), table.text(columns.TO_NODE)])
    node_ids, (tail, head) = np.unique(ends, return_inverse=True)
    origin, destination, trips = _read_demand(demand, node_ids, links)
    trips = trips * settings.demand_scale

    if settings.through_zones is None and first_through is not None:
        passable = np.array([not n.isdecimal() or int(n) >= first_through for n in node_ids])
    else:
        is_zone = np.isin(np.arange(len(node_ids)), [origin, destination])
        passable = ~is_zone | bool(settings.through_zones)
    between = (origin != destination) & (trips > 0)
    pairs, pair_of = np.unique(
        origin[between] * len(node_ids) + destination[between], return_inverse=True
    )
    numbered = np.arange(1, len(table) + 1).astype(str)
    network = Network(
        node_ids,
        passable,
        *_read_positions(nodes, node_ids),
        link_ids=table.ids(columns.LINK_ID) if table.has(columns.LINK_ID) else numbered,
        tail=tail,
        head=head,
        free_flow_h=table.numbers(columns.FREE_FLOW, 0, infinite=True),
        capacity=table.numbers(columns.CAPACITY, 0),
        b=table.numbers(columns.B, 0, default=0.15),
        power=table.numbers(columns.POWER, 0, 30, default=4.0),
        length_km=table.numbers(columns.LENGTH, 0)
        if table.has(columns.LENGTH)
        else np.zeros(len(table)),
        toll=table.numbers(columns.TOLL, 0, default=0.0),
        origin=pairs // len(node_ids),
        destination=pairs % len(node_ids),
        trips=np.bincount(pair_of, trips[between]).astype(float),
        intrazonal_trips=float(trips[origin == destination].sum()),
    )
    if (unusable := ~network.usable).any():
        _log.warning(
            f"{links}: {unusable.sum():,} links have no capacity or no finite time, and carry no "
            f"traffic: {listing(network.link_ids[unusable])}."
        )
    network = _without_unroutable_pairs(network, has_route(network), demand)
    _log.info(
        f"{len(node_ids):,} nodes, {len(table):,} links, and {network.trips.sum():,.0f} trips from "
        f"{len(network.zones):,} zones; {network.intrazonal_trips:,.0f} more stay within a zone."
    )
    return network


def _link_table(path: Path, settings: study.Network) -> tuple[Table, int | None]:
    if tntp.is_tntp(path):
        _log.info(f"{path} is TNTP, read in {settings.time_unit} and {settings.length_unit}.")
        return tntp.read_links(path, settings.time_unit, settings.length_unit)
    expected = [columns.FROM_NODE, columns.TO_NODE, columns.FREE_FLOW, columns.CAPACITY]
    table = read_table(path, expected)
    if table.has(Column.named("length", "distance")) and not table.has(columns.LENGTH):
        _log.warning(
            f"{path}: the lengths have no unit, and are not used. Name the column length_km."
        )
    return table, None


def _read_demand(path: Path, node_ids: Texts, links: Path) -> tuple[Integers, Integers, Floats]:
    if tntp.is_tntp(path):
        table, stated = tntp.read_trips(path)
    else:
        table, stated = read_table(path, [columns.ORIGIN, columns.DESTINATION, columns.TRIPS]), None
    trips = table.numbers(columns.TRIPS, 0)
    if stated is not None and abs(trips.sum() - stated) > _STATED_TOTAL_TOLERANCE * stated + 1:
        _log.warning(
            f"{path}: the trips add up to {trips.sum():,.1f}, but <TOTAL OD FLOW> is "
            f"{stated:,.1f}. See that the file is whole."
        )
    origin = table.lookup(columns.ORIGIN, node_ids, f"a node of {links.name}")
    destination = table.lookup(columns.DESTINATION, node_ids, f"a node of {links.name}")
    if repeats := len(origin) - len(np.unique(origin * len(node_ids) + destination)):
        _log.warning(f"{path}: {repeats:,} rows repeat a pair of zones. Their trips are added up.")
    return origin, destination, trips


def _read_positions(path: Path | None, node_ids: Texts) -> tuple[Floats, Floats]:
    positions = np.full((2, len(node_ids)), np.nan)
    if path is not None:
        table = read_table(path, [columns.NODE_ID, LON, LAT])
        ids = table.ids(columns.NODE_ID)
        _, ours, theirs = np.intersect1d(node_ids, ids, return_indices=True)
        positions[:, ours] = np.array(read_positions(table))[:, theirs]
        if len(missing := np.delete(node_ids, ours)):
            _log.warning(f"{path} lacks the nodes {listing(missing)}. Their links are not drawn.")
    return positions[0], positions[1]


def _without_unroutable_pairs(network: Network, routed: Flags, demand: Path) -> Network:
    if not routed.any():
        raise InputError(
            f"{demand}: no trip has a route to another zone. Links are one-way, so give both "
            "directions; and if paths may pass through zones, set `network.through_zones: true`."
        )
    unroutable = float(network.trips[~routed].sum())
    if unroutable:
        starts, ends = network.node_ids[np.stack([network.origin, network.destination])[:, ~routed]]
        _log.warning(
            f"{demand}: {unroutable:,.1f} trips have no route even with no damage, and are left "
            "out "
            f"of the risk: {listing(f'{a} to {b}' for a, b in zip(starts, ends, strict=True))}. "
            "Look for missing links, or set `network.through_zones: true`."
        )
    return replace(
        network,
        origin=network.origin[routed],
        destination=network.destination[routed],
        trips=network.trips[routed],
        unroutable_trips=unroutable,
    )

"""The order in which to inspect the bridges, and the roads that are likely to be cut."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from shakeway.assets.bridges.closures import BridgeLinks
from shakeway.assets.bridges.model import Bridges
from shakeway.assets.network.model import Network
from shakeway.base.arrays import Floats, Integers
from shakeway.damage.links import LinkModel
from shakeway.damage.observed import States
from shakeway.damage.store import DamageMaps, with_rows

LIKELY = 0.5


class Chances(NamedTuple):
    # Over bridges: of any damage, and of the closing state or a worse one.
    damaged: Floats
    closed: Floats
    # Over links, if there is a network.
    cut: Floats | None
    # The 95% range of the number of closed bridges.
    closed_range: Integers


def chances_of(
    damage: Iterable[DamageMaps], weights: Floats, closing_state: int, links: LinkModel | None
) -> Chances:
    """`weights` are over damage maps, in any unit."""
    weights = weights / weights.sum()
    sums: list[Floats] = []
    counts = []
    for rows, block in with_rows(damage):
        ours, closed = weights[rows], block.state >= closing_state
        shares = [ours @ (block.state > 0), ours @ closed]
        shares += [ours @ links.cases([block]).closures] if links else []
        sums = [a + b for a, b in zip(sums, shares, strict=True)] if sums else shares
        counts.append(closed.sum(axis=1))
    below = np.cumsum(np.bincount(np.concatenate(counts), weights))
    # Rounded, so that the order of a sum cannot break a tie.
    damaged, closed_share, *cut = (each.round(12) for each in sums)
    return Chances(
        damaged, closed_share, cut[0] if cut else None, np.searchsorted(below, [0.025, 0.975])
    )


def inspection_list(
    bridges: Bridges,
    intensity: Floats,
    chances: Chances,
    inspected: States | None,
    costs: pd.DataFrame | None,
) -> pd.DataFrame:
    """By the chance of closure times its delay, then by the chances alone, then by the shaking."""
    state = np.full(len(bridges), "", object)
    if inspected:
        state[inspected.bridge] = np.append("none", bridges.states)[inspected.state]
    table = pd.DataFrame(
        {
            "bridge_id": bridges.ids,
            "name": bridges.names,
            "lon": bridges.lon,
            "lat": bridges.lat,
            "measure": bridges.measure,
            "median_intensity": intensity,
            "chance_damaged": chances.damaged,
            "chance_closed": chances.closed,
            "inspected_state": state,
        }
    )
    keys = ["chance_closed", "chance_damaged", "median_intensity"]
    table.insert(table.shape[1] - 1, "rank_by_chance", _ranks(table, keys))
    if costs is not None:
        table = table.join(costs)
        # A closure can shorten the trips of an assignment, but is no reason to put off a visit.
        delay = table["closure_delay_hours"].clip(lower=0).fillna(0)
        table["expected_delay_hours"] = table["chance_closed"] * delay
        keys.insert(0, "expected_delay_hours")
    table.insert(0, "rank", _ranks(table, keys))
    return table.sort_values(["rank", "chance_closed"], ascending=[True, False], kind="stable")


def _ranks(table: pd.DataFrame, keys: list[str]) -> "pd.Series[int]":
    waiting = table[table["inspected_state"] == ""]
    order = waiting.sort_values(keys, ascending=False, kind="stable").index
    return pd.Series(np.arange(len(order)) + 1, order, "Int64").reindex(table.index)


def roads_at_risk(
    network: Network, links: BridgeLinks, bridges: Bridges, chances: Chances, flow: Floats
) -> pd.DataFrame:
    """The links that some map closes, each with the likeliest of its bridges to close."""
    pairs = pd.DataFrame(
        {"bridge_id": bridges.ids[links.bridge], "name": bridges.names[links.bridge]}, links.link
    )
    order = np.argsort(-chances.closed[links.bridge], kind="stable")
    pairs = pairs.iloc[order[chances.closed[links.bridge[order]] > 0]]
    table = pd.DataFrame(
        {
            "link_id": network.link_ids,
            "from_node": network.node_ids[network.tail],
            "to_node": network.node_ids[network.head],
            "chance_closed": chances.cut,
            "flow_veh_h": flow,
        }
    ).join(pairs[~pairs.index.duplicated()])
    at_risk = table[table["chance_closed"] > 0]
    return at_risk.sort_values(["chance_closed", "flow_veh_h"], ascending=False, kind="stable")

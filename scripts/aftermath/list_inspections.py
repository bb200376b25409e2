"""Writes inspection/: the bridges in the order in which to visit them, and the roads at risk."""

from pathlib import Path
from typing import Any

import numpy as np

from shakeway.aftermath.closure_costs import closure_costs
from shakeway.aftermath.inspection import LIKELY, chances_of, inspection_list, roads_at_risk
from shakeway.aftermath.maps import median_intensity
from shakeway.assets.bridges.closures import BridgeLinks
from shakeway.assets.bridges.model import Bridges
from shakeway.assets.network.model import Network
from shakeway.damage.links import LinkModel
from shakeway.damage.observed import read_inspected
from shakeway.damage.store import maps_in, read_damage
from shakeway.files.results import read_csv, read_json, write_csv, write_json
from shakeway.shaking.maps.plan import MapPlan
from shakeway.shaking.maps.store import MapStore
from shakeway.study.damage import Damage
from shakeway.study.network import Assignment


def main(
    maps: list[Path],
    plan: Path,
    damage: list[Path],
    bridges: Path,
    inspected: Path | None,
    network: Path | None,
    bridge_links: Path | None,
    intact: Path | None,
    flows: Path | None,
    bridge_list: Path,
    road_list: Path | None,
    summary: Path,
    linking: Damage,
    assignment: Assignment,
    cost_method: str,
    threads: int,
) -> None:
    stock, rates = Bridges.load(bridges), MapPlan.load(plan).rate
    links = BridgeLinks.load(bridge_links) if bridge_links else None
    model = LinkModel(links, linking) if links else None
    chances = chances_of(read_damage(damage), rates[maps_in(damage)], linking.closing_state, model)
    seen = read_inspected(inspected, stock) if inspected else None
    totals: dict[str, Any] = {
        "bridges": len(stock),
        "inspected": len(seen.bridge) if seen else 0,
        "closes_at": linking.closes_at,
        "expected_damaged": chances.damaged.sum(),
        "expected_closed": chances.closed.sum(),
        "closed_lower": int(chances.closed_range[0]),
        "closed_upper": int(chances.closed_range[1]),
    }
    costs = None
    if network and links and intact and flows and road_list:
        roads, flow = Network.load(network), read_csv(flows)["flow_veh_h"].to_numpy()
        hours = read_json(intact)["vehicle_hours"] if cost_method == "detours" else None
        at_risk = np.flatnonzero(chances.closed)
        costs = closure_costs(roads, links, at_risk, assignment, hours, threads)
        table = roads_at_risk(roads, links, stock, chances, flow)
        write_csv(road_list, table, digits=6)
        totals["links_likely_cut"] = int((table["chance_closed"] >= LIKELY).sum())
        totals["cost_method"] = cost_method
    intensity = median_intensity(MapStore(maps), rates, stock.site, stock.measure)
    write_csv(bridge_list, inspection_list(stock, intensity, chances, seen, costs), digits=8)
    write_json(summary, totals)

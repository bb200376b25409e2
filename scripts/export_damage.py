"""Writes the damaged bridges and the closed links of the subset's maps to export/."""

from pathlib import Path

import numpy as np
import pandas as pd

from shakeway.damage.bridges import STATES, Bridges
from shakeway.damage.closures import BridgeLinks
from shakeway.damage.sampling import damaged_bridges, read_states
from shakeway.files.results import write_csv
from shakeway.maps.plan import MapPlan
from shakeway.selection.subset import Subset
from shakeway.workflow.job import run_job


def main(
    damage: list[Path],
    plan: Path,
    subset: Path,
    bridges: Path,
    bridge_links: Path | None,
    states: Path,
    closed: Path,
    closes_at: str,
) -> None:
    maps = Subset.load(subset).maps
    map_ids = MapPlan.load(plan).ids[maps]
    state = np.vstack(list(read_states(damage, maps)))
    row, bridge = np.nonzero(state)
    columns = {"map_id": map_ids[row], "bridge_id": Bridges.load(bridges).ids[bridge]}
    write_csv(states, pd.DataFrame({**columns, "state": np.array(STATES)[state[row, bridge] - 1]}))
    table = pd.DataFrame({"map_id": [], "link_id": []})
    if bridge_links:
        links = BridgeLinks.load(bridge_links)
        row, link = (
            links.cases(damaged_bridges(damage, closes_at, maps)).matrix.sorted_indices().nonzero()
        )
        table = pd.DataFrame({"map_id": map_ids[row], "link_id": links.link_ids[link]})
    write_csv(closed, table)


if __name__ == "__main__":
    run_job(main)

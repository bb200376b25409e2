"""Writes the bridges' states on one part of the maps, and the share that is damaged."""

from pathlib import Path

import numpy as np

from shakeway.damage.bridges import Bridges
from shakeway.damage.sampling import damaged_bridges, sample_states, write_states
from shakeway.maps.plan import MapPlan
from shakeway.maps.store import MapStore
from shakeway.risk.metrics import DAMAGE, MapMetrics
from shakeway.streams import MAPS_PER_BLOCK, seed_of_draw, stream
from shakeway.workflow.job import run_job


def main(
    maps: Path,
    plan: Path,
    bridges: Path,
    damage: Path,
    metrics: Path,
    measure: str,
    closes_at: str,
    seed: int,
    draw: str,
    part: str,
) -> None:
    store, ours, stock = MapStore([maps]), MapPlan.load(plan).part(part), Bridges.load(bridges)
    shaking = enumerate(
        store.by_maps(store.measures.index(measure), stock.site), ours.start // MAPS_PER_BLOCK
    )
    seed = seed_of_draw(seed, draw)
    states = (
        sample_states(ln_im, stock, stream(seed, "damage", block)) for block, ln_im in shaking
    )
    write_states(damage, ours, stock, states)
    shares = [100 * block.mean(axis=1) for block in damaged_bridges([damage], closes_at)]
    MapMetrics.of(np.arange(ours.start, ours.stop), {DAMAGE: np.concatenate([[], *shares])}).save(
        metrics
    )


if __name__ == "__main__":
    run_job(main)

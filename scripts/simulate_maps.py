"""Writes one part of the ground-motion maps, steered by the section `maps`."""

from pathlib import Path

from shakeway.hazard.medians import Medians
from shakeway.hazard.sites import Sites
from shakeway.maps.plan import MapPlan
from shakeway.maps.simulation import simulate_maps
from shakeway.maps.store import write_maps
from shakeway.streams import seed_of_draw
from shakeway.study.hazard import Maps
from shakeway.workflow.job import run_job


def main(
    medians: Path,
    sites: Path,
    plan: Path,
    maps: Path,
    settings: Maps,
    seed: int,
    draw: str,
    part: str,
    threads: int,
) -> None:
    motion, all_maps = Medians.load(medians), MapPlan.load(plan)
    ours, seed = all_maps.part(part), seed_of_draw(seed, draw)
    ln_im = simulate_maps(motion, Sites.load(sites), all_maps, ours, settings, seed, threads)
    write_maps(maps, all_maps, ours, motion.site_ids, motion.measures, ln_im)


if __name__ == "__main__":
    run_job(main)

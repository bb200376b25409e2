"""Writes the rupture, rate and eta of each map, from `maps.per_rupture` or `maps.total`."""

import logging
from pathlib import Path

import numpy as np

from shakeway.arrays import Floats
from shakeway.hazard.medians import Medians
from shakeway.maps.hazard import HazardCurves
from shakeway.maps.plan import map_counts, plan_maps
from shakeway.streams import seed_of_draw
from shakeway.study.maps import Maps
from shakeway.workflow.job import run_job

# Importance varies slowly with the return period, so a few of them tell it.
EVERY_FEW = slice(None, None, 7)


def main(
    medians: Path, exact: Path | None, plan: Path, settings: Maps, seed: int, draw: str
) -> None:
    motion = Medians.load(medians)
    importance: Floats = np.ones(len(motion.ruptures))
    if exact:
        from shakeway.hazard.exceedance import rupture_importance  # Imports numba.

        curves = HazardCurves.load(exact)
        importance = rupture_importance(
            motion, curves.intensity[..., EVERY_FEW], curves.return_periods[EVERY_FEW]
        )
    counts = map_counts(settings, importance)
    plan_maps(motion.ruptures, counts, seed_of_draw(seed, draw)).save(plan)
    logging.getLogger("shakeway").info(f"{counts.sum():,} maps of {len(counts):,} ruptures.")


if __name__ == "__main__":
    run_job(main)

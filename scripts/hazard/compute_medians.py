"""Writes medians.nc, for the ruptures that the maps are made from."""

from pathlib import Path

from shakeway.assets.sites import Sites
from shakeway.hazard.medians import write_medians
from shakeway.hazard.origin import open_motion
from shakeway.study.ground import SiteResponse
from shakeway.study.hazard import Shaking


def main(
    forecast: Path,
    sites: Path,
    reduced: Path | None,
    medians: Path,
    shaking: Shaking,
    response: SiteResponse,
    threads: int,
) -> None:
    places = Sites.load(sites)
    write_medians(
        medians, open_motion(forecast, places, shaking, response, reduced), places, threads
    )

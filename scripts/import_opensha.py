"""Writes medians.nc from the export of `hazard.opensha`, or says how to make that export."""

from pathlib import Path

from shakeway.errors import InputError
from shakeway.hazard.sites import Sites
from shakeway.opensha.export import is_export, read_export
from shakeway.opensha.request import export_command
from shakeway.study.hazard import OpenSHA
from shakeway.workflow.job import run_job


def main(
    sites: Path,
    sites_for_opensha: Path,
    medians: Path,
    settings: OpenSHA,
    measures: list[str],
    min_rate: float,
) -> None:
    if not is_export(settings):
        command = export_command(sites_for_opensha, settings.folder, settings.model, measures)
        raise InputError(
            f"hazard.opensha.folder: there is no OpenSHA export in {settings.folder}. Make it with "
            f"OpenSHA's IM Event Set Calculator (here for UCERF2), then run again:\n\n{command}"
        )
    read_export(settings, Sites.load(sites), measures, min_rate).save(medians)


if __name__ == "__main__":
    run_job(main)

"""Writes the ruptures of the study's sources, and forecast.csv with what the filters dropped."""

from pathlib import Path

from shakeway.assets.sites import Sites
from shakeway.files.results import write_csv
from shakeway.hazard.sources.assembly import build_forecast
from shakeway.study.sources import Forecasting


def main(
    sites: Path,
    sources: list[Path],
    forecast: Path,
    account: Path,
    settings: Forecasting,
    seed: int,
) -> None:
    ruptures, ledger = build_forecast(sources, settings, Sites.load(sites), seed)
    if not settings.scenario:  # Its rate of one is a certainty, not a rate a year.
        ledger.report()
    ruptures.save(forecast)
    write_csv(account, ledger.table())

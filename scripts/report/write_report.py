"""Writes report.html."""

from pathlib import Path

import yaml

from shakeway.assets.network.model import Network
from shakeway.base.errors import WARNING_MARK
from shakeway.files.results import read_csv, read_json
from shakeway.report.bridge_map import bridge_map
from shakeway.report.page import render
from shakeway.workflow.job import run_job


def main(
    summary: Path,
    record: Path,
    checks: Path,
    figures: list[Path],
    bridge_risk: Path | None,
    network: Path | None,
    chosen: Path | None,
    page: Path,
    logs: list[Path],
) -> None:
    results, text = read_json(summary), record.read_text(encoding="utf-8")
    settings, picks, drawn = (
        yaml.safe_load(text),
        read_csv(chosen).to_dict("records") if chosen else [],
        None,
    )
    if bridge_risk:
        bridges, roads = read_csv(bridge_risk), Network.load(network).shapes if network else None
        rate, ids = (
            bridges[f"rate_{settings['damage']['closes_at']}"],
            {row["bridge_id"] for row in picks},
        )
        drawn = bridge_map(bridges, rate, roads, ids, results["conditional"])
    # Besides those of the inputs: what the jobs found as they computed.
    lines = [
        line
        for log in logs
        if log.is_file()
        for line in log.read_text(encoding="utf-8").splitlines()
    ]
    later = [line.removeprefix(WARNING_MARK) for line in lines if line.startswith(WARNING_MARK)]
    warnings = list(dict.fromkeys([*read_json(checks)["warnings"], *later]))
    content = {"summary": results, "settings": settings, "settings_text": text, "chosen": picks}
    page.write_text(render(figures, **content, map=drawn, warnings=warnings), encoding="utf-8")


if __name__ == "__main__":
    run_job(main)

"""Writes report.html."""

from pathlib import Path

import yaml

from shakeway.assets.network.model import Network
from shakeway.base.errors import is_grave
from shakeway.files.results import read_csv, read_json
from shakeway.report.bridge_map import bridge_map
from shakeway.report.page import render
from shakeway.workflow.receipts import load_receipts


def main(
    summary: Path,
    record: Path,
    checks: Path,
    figures: list[Path],
    bridge_risk: Path | None,
    network: Path | None,
    chosen: Path | None,
    page: Path,
    receipts: list[Path],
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
    of_baseline = (path for path in receipts if "second_seed" not in path.parts)
    later = [warning for receipt in load_receipts(of_baseline) for warning in receipt.warnings]
    warnings = list(dict.fromkeys([*read_json(checks)["warnings"], *later]))
    content = {"summary": results, "settings": settings, "settings_text": text, "chosen": picks}
    told = {"warnings": warnings, "grave_warnings": list(filter(is_grave, warnings))}
    page.write_text(render(figures, **content, **told, map=drawn), encoding="utf-8")

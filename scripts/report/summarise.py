"""Writes summary.json, and study.yaml with every setting as it was resolved."""

from pathlib import Path
from typing import Any

import yaml

from shakeway.assets.sites import Sites
from shakeway.base.formats import FORMAT_VERSION
from shakeway.files.results import read_json, write_json
from shakeway.shaking.maps.plan import MapPlan
from shakeway.study.settings import Study
from shakeway.workflow.job import run_job
from shakeway.workflow.provenance import provenance


def main(
    plan: Path | None,
    sites: Path | None,
    errors: Path | None,
    risk: Path | None,
    intact: Path | None,
    variogram: Path | None,
    reduction: Path | None,
    retrofit: Path | None,
    recovery: Path | None,
    inputs: list[Path],
    summary: Path,
    record: Path,
    study: Study,
    maps_folder: str,
) -> None:
    content: dict[str, Any] = {"format_version": FORMAT_VERSION, **study.labels}
    if plan and sites and errors:
        maps = MapPlan.load(plan)
        content |= {
            "ruptures": len(maps.rupture_ids),
            "sites": len(Sites.load(sites)),
            "maps": len(maps),
        }
        content |= {
            "total_rate": float(maps.rate.sum()),
            "maps_folder": maps_folder,
            **read_json(errors),
        }
    parts = {"reduction": reduction, "intact": intact, "risk": risk, "variogram": variogram}
    parts |= {"retrofit": retrofit, "recovery": recovery}
    content |= {name: read_json(path) for name, path in parts.items() if path}
    write_json(summary, content)
    settings = study.model_dump(mode="json", exclude_none=True) | {
        "provenance": provenance(study, inputs)
    }
    record.write_text(
        yaml.safe_dump(settings, sort_keys=False, allow_unicode=True), encoding="utf-8"
    )


if __name__ == "__main__":
    run_job(main)

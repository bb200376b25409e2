"""The stages that variants of a sweep can share: their files, and the settings that they rest on.

A stage lies in a folder named after the changes that bear on it, so variants that agree on those
share it, and a new variant moves no old one. A file that is not listed rests on every setting.
"""

import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from shakeway.study.settings import Study


class Stage(NamedTuple):
    # Earlier stages, settings, and the names of files and rules.
    after: str
    settings: str
    names: str


_ASSIGNMENT = "method increments gap max_iterations generalised_cost lost_trip_hours"
_STAGES = {
    "published": Stage(
        "",
        "network.published hazard.published",
        "published tables retrieve_published retrieve_forecast import_bay_area",
    ),
    "network": Stage(
        "published", "network", "network read_network bridge_links read_bridge_links match_bridges"
    ),
    "intact": Stage(
        "network",
        " ".join(f"traffic.{key}" for key in _ASSIGNMENT.split()),
        "intact intact_links assign_intact",
    ),
    "variogram": Stage("", "variogram seed", "variogram fit_variogram"),
    "sites": Stage(
        "published",
        "sites network.bridges site_properties site_response hazard.model hazard.ready_made_maps",
        "sites read_sites opensha write_opensha_sites",
    ),
    "forecast": Stage("sites", "hazard", "forecast read_forecast import_opensha"),
    "hazard": Stage(
        "forecast",
        "return_periods",
        "exact_hazard hazard_maps disaggregation integrate_hazard reduced reduced_ruptures "
        "reduction "
        "reduce_forecast medians compute_medians",
    ),
    "plan": Stage("hazard", "seed maps.per_rupture maps.total", "plan plan_maps"),
    "maps": Stage("plan variogram", "maps", "maps simulate_maps import_maps hazard count_hazard"),
    "roads": Stage("network sites", "damage.roads", "roads find_roads"),
    "ground": Stage("sites", "ground_failure", "ground read_ground"),
    "failure": Stage(
        "maps ground", "", "ground_failure displacements failure_metrics sample_ground_failure"
    ),
    "bridges": Stage(
        "sites",
        "hazard.measures ground_failure.hazards damage.measure damage.states damage.closes_at "
        "damage.max_site_distance_km damage.pgd_modifiers",
        "bridges read_bridges",
    ),
    "damage": Stage(
        "failure bridges",
        "damage.per_map damage.correlation damage.index damage.roads",
        "damage sample_damage",
    ),
    "traffic": Stage("damage intact", "damage", "traffic zones assign_all_maps"),
    "proxy": Stage(
        "traffic",
        "selection.proxy selection.proxy_maps",
        "proxy checks/proxies checks/proxy_maps screen_proxies measure_proxy",
    ),
    "subset": Stage(
        "proxy",
        "selection traffic.evaluate",
        "selection subset errors select_all_sites select_by_program choose_subset subset_traffic "
        "subset_zones assign_subset hazard_curves build_hazard_curves",
    ),
    "retrofit": Stage("traffic", "retrofit", "retrofit choose_retrofits"),
    "recovery": Stage("traffic", "recovery", "recovery follow_recovery"),
}
_STAGE_OF = {name: stage for stage, each in _STAGES.items() for name in each.names.split()}


def folder_of(file: str, changes: Mapping[str, Any], study: Study, base: Study) -> Path:
    """Where a variant's file lies, relative to the results of the study that it varies."""
    name = re.sub(r"^(\{draw\}|second_seed/)?((work|logs|benchmarks)/)?", "", file).partition(".")[
        0
    ]
    if stage := _STAGE_OF.get(name) or _STAGE_OF.get(name.partition("/")[0]):
        keys = {*_settings_of(stage, study), *_settings_of(stage, base)}
        changes = {
            k: v for k, v in changes.items() if any(f"{k}.".startswith(f"{key}.") for key in keys)
        }
    if not changes:
        return Path()
    words = (
        f"{key.rpartition('.')[2]}={Path(str(value)).name}"
        for key, value in changes.items()
        if value is not None
    )
    label = re.sub(r"[^\w=.,-]+", "_", ",".join(words), flags=re.ASCII)[:60]
    return Path(
        "sweep",
        f"{label}-{hashlib.sha256(json.dumps(changes).encode()).hexdigest()[:8]}".lstrip("-"),
    )


def _settings_of(stage: str, study: Study) -> set[str]:
    hazard, after = study.hazard, _STAGES[stage].after.split()
    keys = set(_STAGES[stage].settings.split())
    if hazard and {"forecast": hazard.ruptures.years, "hazard": hazard.reduce}.get(stage):
        keys.add("seed")
    if (
        stage == "plan" and hazard and hazard.ready_made_maps
    ):  # One job writes the plan and the maps.
        keys |= {"maps", "variogram"}
    after += ["roads"] if stage == "failure" and study.damage.roads else []
    return keys.union(*(_settings_of(each, study) for each in after))

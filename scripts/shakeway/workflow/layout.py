"""Where every file of a study lies. The Snakefile imports this, so it stays light."""

import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from shakeway.assets.published.catalogue import UCERF3
from shakeway.base.errors import InputError, exit_on_input_error
from shakeway.base.measures import parse_measure
from shakeway.hazard.opensha.folder import ExportFolder
from shakeway.study.network import TABLES
from shakeway.study.settings import Study
from shakeway.study.sweep import Variant
from shakeway.study.validation import input_files
from shakeway.workflow.companions import with_companions
from shakeway.workflow.papers import FIGURES
from shakeway.workflow.sizing import resources
from shakeway.workflow.stages import folder_of
from shakeway.workflow.targets import CHECKS, require_target

SECOND_SEED = "second_seed/"
CHECK_TABLES = ("sources", "magnitudes", "site_errors", "site_curves", "two_sites", "metric_curves")
InputFunction = Callable[[Any], list[str]]


class Layout:
    """Paths for the rules. An empty list stands for a file that this study does not have."""

    def __init__(self, study: Study, variant: Variant | None = None) -> None:
        """A variant's files lie within the results of the study that it varies."""
        self._base, self._study = study, variant.study if variant else study
        self._changes = variant.changes if variant else {}
        folder = (study.results or Path("results")) / study.folder_name
        # Snakemake keys its records on the path as written, so one folder must have one spelling.
        self.root = folder.relative_to(Path.cwd()) if folder.is_relative_to(Path.cwd()) else folder
        count = self._study.maps.parts
        self._parts = [f"{number:04d}-of-{count:04d}" for number in range(1, count + 1)]
        for path in (self.root, *self.study_inputs()):
            if re.search("[{}<>]", str(path)):
                raise InputError(
                    f"{path}: Snakemake would read the braces or angle brackets in this path "
                    "as a variable. Rename the file or its folder."
                )

    def result(self, name: str) -> str:
        return str(self.root / folder_of(name, self._changes, self._study, self._base) / name)

    def checks(self) -> str:
        """One check serves every variant."""
        return str(self.root / CHECKS)

    def needs(self, rule: str) -> dict[str, Callable[..., int]]:
        return resources(self._study, Path(self.checks()), rule)

    def work(self, name: str, draw: str = "") -> str:
        return self.result(f"{draw}work/{name}.npz")

    def figure(self, name: str) -> list[str]:
        return [self.result(f"figures/{name}.{kind}") for kind in ("png", "pdf")]

    @staticmethod
    def given(paths: Path | Sequence[Path] | None) -> list[str]:
        listed = [paths] if isinstance(paths, Path) else paths or []
        return list(dict.fromkeys(str(file) for path in listed for file in with_companions(path)))

    def table(self, name: str) -> list[str]:
        """One of the network's tables: the study's own, or else the published one."""
        network = self._study.network
        is_published = network.published and name in TABLES
        return self.given(getattr(network, name)) or [self.result(f"tables/{name}.csv")] * bool(
            is_published
        )

    def published_tables(self) -> list[str]:
        return [
            self.result(f"tables/{name}.csv") for name in TABLES if self._study.network.published
        ]

    def published_forecast(self) -> list[str]:
        return [
            str(path)
            for path in self.sources()
            if self._study.hazard and self._study.hazard.published
        ]

    def sources(self) -> list[Path]:
        hazard = self._study.hazard
        if hazard and hazard.published:
            return [Path(self.result(f"published/{UCERF3.name}"))]
        return (hazard and hazard.sources) or []

    def forecast(self) -> str:
        """Ruptures or, from OpenSHA, their medians."""
        is_imported = self._study.hazard and self._study.hazard.opensha
        return self.result("work/forecast.nc") if is_imported else self.work("forecast")

    def reduced(self) -> list[str]:
        return [self.work("reduced")] if self._study.hazard and self._study.hazard.reduce else []

    def disaggregation(self) -> list[str]:
        names = ("sources", "magnitude_distance") if self._study.has_medians else ()
        return [self.result(f"disaggregation/{name}.csv") for name in names]

    def opensha_export(self) -> list[str]:
        return self.given(self._export_files())

    def study_inputs(self) -> list[str]:
        return self.given([*input_files(self._study).values(), *self._export_files()])

    def maps(self, draw: str = "") -> list[str]:
        return [self.result(f"{draw}maps/{part}.nc") for part in self._parts]

    def damage(self) -> list[str]:
        return [self.result(f"damage/{part}.nc") for part in self._parts]

    def work_parts(self, name: str, draw: str = "") -> list[str]:
        return [self.work(f"{name}/{part}", draw) for part in self._parts]

    def ground_failure(self) -> list[str]:
        return [
            self.result(f"ground_failure/{part}.nc")
            for part in self._parts
            if self._study.ground_failure
        ]

    def roads(self) -> list[str]:
        return [self.work("roads")] if self._study.damage.roads else []

    def exact_hazard(self) -> list[str]:
        """To compare with the maps, so not if it is of rock and they are of the surface."""
        is_comparable = self._study.has_medians and not self._study.site_response.acts_on_maps
        return [self.work("exact_hazard")] if is_comparable else []

    def decision(self, section: str, name: str) -> list[str]:
        return [self.result(f"{section}/{name}")] if getattr(self._study, section) else []

    def paper(self, paper: str) -> list[str]:
        kinds = ("png", "pdf", "csv")
        return [
            self.result(f"papers/{paper}/{name}.{kind}")
            for name in FIGURES[paper]
            for kind in kinds
        ]

    def logs_with_warnings(self) -> list[str]:
        """Those of this study's computing jobs that can find something that a check cannot."""
        study, first = self._study, self._parts[0]
        rules = ["compute_medians", f"simulate_maps/{first}"] if study.has_medians else []
        rules += [f"sample_ground_failure/{first}"] if study.ground_failure else []
        rules += ["assign_intact"] if study.has_traffic else []
        if study.has_road_risk:
            on_all = [f"assign_all_maps/{part}" for part in self._parts]
            rules += on_all if study.traffic.evaluate == "all" else ["assign_subset"]
        rules += ["choose_retrofits"] * bool(study.retrofit) + ["follow_recovery"] * bool(
            study.recovery
        )
        return [self.result(f"logs/{rule}.log") for rule in rules]

    def folder(self) -> str:
        """The summary's, from the root."""
        return str(Path(self.result("summary.json")).parent.relative_to(self.root))

    def maps_folder(self) -> str:
        """From the summary's folder. A variant may share its maps."""
        return os.path.relpath(self.result("maps"), Path(self.result("summary.json")).parent)

    def compared_curves(self) -> list[str]:
        name = "risk_curves.csv" if self._study.has_risk else "hazard_curves.csv"
        return [self.result(name)] if self._study.hazard else []

    def report_figures(self) -> list[str]:
        study, names = self._study, []
        names += ["risk_curves"] if study.has_risk else []
        names += study.given("retrofit", "recovery", "sweep", "ground_failure")
        names += ["hazard_maps", "disaggregation"] if study.has_medians else []
        names += (
            ["shaking_map", "hazard_curves", "checks/site_curves", "checks/magnitudes"]
            if study.hazard
            else []
        )
        names += ["checks/metric_curves"] if study.has_damage else []
        names += ["variogram/ranges"] if study.variogram else []
        return [self.figure(name)[0] for name in names]

    def fitted_model(self) -> list[str]:
        return [self.result("variogram/model.json")] if self._study.variogram else []

    def proxy(self) -> list[str]:
        return [self.work("proxy")] if self._study.has_road_risk else []

    def evaluated(self, name: str) -> list[str]:
        """What traffic assignment gives on the maps that the study evaluates."""
        if not self._study.has_road_risk:
            return []
        on_all = self._study.traffic.evaluate == "all"
        return self.work_parts(name) if on_all else [self.work(f"subset_{name}")]

    def metrics(self) -> list[str]:
        failures = self.work_parts("failure_metrics") if self._study.ground_failure else []
        return list(
            dict.fromkeys([*self.evaluated("traffic"), *self._metrics_of_all_maps(""), *failures])
        )

    def baseline(self, draw: str = "") -> dict[str, list[str]]:
        """The inputs of `Baseline.load`."""
        return {
            "maps": self.maps(draw),
            "plan": [self.work("plan", draw)],
            "hazard": [self.work("hazard", draw)],
            "metrics": self._metrics_of_all_maps(draw),
            "proxy": self.proxy(),
        }

    def second_baseline(self) -> dict[str, list[str]]:
        wanted = self._study.has_medians and self._study.selection.second_seed
        inputs = self.baseline(SECOND_SEED).items()
        return {f"second_{name}": paths if wanted else [] for name, paths in inputs}

    def solutions(self) -> list[str]:
        selection = self._study.selection
        names = [f"grid/{point}" for point in selection.grid_points()]
        names += ["all_sites"] if "all_sites" in selection.methods else []
        return [self.work(f"selection/{name}") for name in names]

    def best_solutions(self) -> list[str]:
        return [self.work(f"selection/best/{method}") for method in self._study.selection.methods]

    def check_tables(self) -> dict[str, str]:
        return {name: self.result(f"checks/{name}.csv") for name in CHECK_TABLES}

    def check_figures(self) -> list[str]:
        names = ["selection", "sources", "magnitudes", "site_curves", "two_sites"]
        names += ["metric_curves"] if self._study.has_damage else []
        names += ["proxies"] if self._study.has_road_risk else []
        return [f"checks/{name}" for name in names]

    def exported_maps(self) -> list[str]:
        measures = map(parse_measure, self._study.hazard.measures if self._study.hazard else [])
        names = [f"SA_{each.period}" if each.kind == "SA" else each.kind for each in measures]
        return [self.result(f"export/maps_{name}.csv") for name in names]

    def target(self, name: str) -> InputFunction:
        """The files of a target. Only a target that is asked for must be possible."""

        def target_files(_: Any) -> list[str]:
            with exit_on_input_error():
                require_target(self._study, name)
            return [self.checks(), *self._files_of(name)]

        return target_files

    def _files_of(self, target: str) -> list[str]:
        return {
            "all": self._all_files(),
            "checks": [],
            "medians": [self.result("medians.nc")],
            "hazard": [self.result("hazard_maps.csv")],
            "maps": self.maps(),
            "ground_failure": self.ground_failure(),
            "damage": self.damage(),
            "retrofit": self.figure("retrofit"),
            "recovery": self.figure("recovery"),
            "sweep": self.figure("sweep"),
            "papers": [path for paper in FIGURES for path in self.paper(paper)],
            "subset": [
                self.result("subset.csv"),
                self.result("hazard_curves.csv"),
                *self._exports(),
            ],
            "intact": [self.result("intact.json")],
            "closures": [self.result("closures.csv")],
            "variogram": self._variogram(),
            "opensha_sites": [self.result("opensha/sites.csv")],
        }[target]

    def _all_files(self) -> list[str]:
        study, names, paths = self._study, ["summary.json", "report.html"], self.ground_failure()
        if study.hazard:
            names += ["subset.csv", "selection.csv", "hazard_curves.csv"]
            paths += [*self.maps(), *self.figure("hazard_curves"), *self.figure("shaking_map")]
            paths += [*self._exports(), *self.check_tables().values()]
            paths += [path for name in self.check_figures() for path in self.figure(name)]
        if study.has_risk:
            names += ["risk_curves.csv", "map_metrics.csv"]
            paths += self.figure("risk_curves")
        paths += self.damage() if study.has_damage else []
        names += ["results.gpkg"] if study.hazard else []
        names += ["medians.nc"] if study.has_medians else []
        names += ["intact.json"] if study.has_traffic else []
        names += ["zone_delay.csv"] if self._study.has_road_risk else []
        names += ["closures.csv"] if study.traffic.closures else []
        return [*map(self.result, names), *paths, *self._variogram()]

    def _variogram(self) -> list[str]:
        return (
            [*self.fitted_model(), *self.figure("variogram/ranges")]
            if self._study.variogram
            else []
        )

    def _exports(self) -> list[str]:
        damage = [self.result("export/closed_links.csv")] if self._study.has_damage else []
        return [*self.exported_maps(), *damage]

    def _metrics_of_all_maps(self, draw: str) -> list[str]:
        names = ["damage"] if self._study.has_damage else []
        if self._study.has_road_risk and self._study.traffic.evaluate == "all":
            names.append("traffic")
        elif self._study.has_road_risk and self._study.selection.proxy != "bridges_damaged_pct":
            names.append("proxy")
        return [path for name in names for path in self.work_parts(name, draw)]

    def _export_files(self) -> list[Path]:
        hazard = self._study.hazard
        if not hazard or not hazard.opensha:
            return []
        return ExportFolder(hazard.opensha.folder, hazard.opensha.model).files_for(hazard.measures)

"""The small cases of tests/cases, checked as the command checks them."""

import shutil
from dataclasses import dataclass

from shakeway.assets.bridges.inventory import read_inventory
from shakeway.assets.network.reading import read_network
from shakeway.checking.findings import Findings
from shakeway.checking.study import check_study
from shakeway.files.tables import Column
from shakeway.study.loading import load_study
from shakeway.study.settings import Study
from shakeway.traffic.assignment import Assigner
from shakeway.traffic.performance import outcome_columns
from support.data import CASES


def laid_out(name, folder):
    """A case holds only the files in which it differs from the small study."""
    shutil.copytree(CASES / "small/inputs", folder / "inputs")
    shutil.copy(CASES / "inputs/study.yaml", folder)
    if name:
        shutil.copytree(CASES / name, folder, dirs_exist_ok=True)
    return folder / "study.yaml"


@dataclass
class Checked:
    study: Study
    findings: Findings

    @classmethod
    def of(cls, path, **overrides):
        study = load_study([path], overrides)
        return cls(study, check_study(study, {}, Findings()))

    @property
    def errors(self):
        return "\n".join(self.findings.errors)

    @property
    def warnings(self):
        assert not self.errors
        return "\n".join(self.findings.warnings)

    def account(self, name):
        return next(each for each in self.findings.told() if each.file.endswith(name))

    def network(self):
        assert not self.errors
        given = self.study.network
        return read_network(given.links, given.demand, given.nodes, given, given.zones)

    def vehicle_hours(self):
        assigner = Assigner(self.network(), self.study.traffic.assignment)
        return outcome_columns(assigner, assigner.intact)["vehicle_hours"][0]

    def bridges(self, name):
        """One column, by the bridges' ids."""
        assert not self.errors
        table = read_inventory(self.study.network.bridges)
        ids, cells = (table.text(Column.named(each)).tolist() for each in ("bridge_id", name))
        return dict(zip(ids, cells, strict=True))

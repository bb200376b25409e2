"""From damaged bridges to closed links."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from shakeway.arrays import Flags, Integers, Texts, distinct_rows
from shakeway.errors import listing
from shakeway.files.reading import read_table
from shakeway.files.records import Record
from shakeway.files.tables import Column
from shakeway.traffic.cases import Cases

BRIDGE_ID = Column.named("bridge_id", "bridge")
LINK_ID = Column.named("link_id", "link")
CASE = Column.named("case", "case_id", "scenario")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class BridgeLinks(Record):
    """A closed bridge closes the links that it carries and those that it crosses alike."""

    bridge_ids: Texts
    link_ids: Texts
    # Over the rows of the table.
    bridge: Integers
    link: Integers

    def cases(self, damaged: Iterable[Flags]) -> Cases:
        """The closed links of blocks over (case, bridge)."""
        shape = (len(self.bridge_ids), len(self.link_ids))
        closes = csr_array((np.ones(len(self.link), bool), (self.bridge, self.link)), shape=shape)
        none = np.zeros((0, shape[0]), bool)
        return Cases.joined([Cases(csr_array(block) @ closes) for block in chain([none], damaged)])


def read_bridge_links(path: Path, bridge_ids: Texts, link_ids: Texts) -> BridgeLinks:
    table = read_table(path, [BRIDGE_ID, LINK_ID])
    bridge = table.lookup(BRIDGE_ID, bridge_ids, "in the table of bridges")
    link = table.lookup(LINK_ID, link_ids, "in the table of links")
    if len(loose := np.delete(bridge_ids, bridge)):
        _log.warning(
            f"{path}: {len(loose):,} bridges are on no link, and close none: {listing(loose)}."
        )
    return BridgeLinks(bridge_ids, link_ids, bridge, link)


def read_closures(path: Path, bridge_ids: Texts) -> tuple[Texts, Flags]:
    """The cases' names, and the closed bridges over (case, bridge). An empty id closes nothing."""
    table = read_table(path, [CASE, BRIDGE_ID])
    table.require(BRIDGE_ID)
    names = table.text(CASE)
    first, case = distinct_rows(names[:, None])
    bridge = table.lookup(
        BRIDGE_ID, np.append(bridge_ids, ""), "in the table of bridges", default=""
    )
    closed = np.zeros((len(first), len(bridge_ids) + 1), bool)
    closed[case, bridge] = True
    return names[first], closed[:, :-1]

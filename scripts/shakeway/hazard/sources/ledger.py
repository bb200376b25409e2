"""An account of where a forecast's earthquakes went."""

import logging

import pandas as pd

from shakeway.base.errors import counted

_log = logging.getLogger(__name__)


class Ledger:
    def __init__(self) -> None:
        self._entries: dict[str, tuple[int, float]] = {}

    def note(self, step: str, ruptures: int, rate: float) -> None:
        before = self._entries.get(step, (0, 0.0))
        self._entries[step] = (before[0] + int(ruptures), before[1] + float(rate))

    def rate_of(self, step: str) -> float:
        return self._entries.get(step, (0, 0.0))[1]

    def table(self) -> pd.DataFrame:
        rows = [(step, *entry) for step, entry in self._entries.items()]
        return pd.DataFrame(rows, columns=["step", "ruptures", "annual_rate"])

    def report(self) -> None:
        for step, (ruptures, rate) in self._entries.items():
            if ruptures:
                amount = f"{counted(ruptures, 'rupture')}, {rate:.4g} a year"
                _log.info(f"{step[0].upper()}{step[1:]}: {amount}.")

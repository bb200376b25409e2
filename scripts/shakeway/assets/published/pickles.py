"""Reading Python 2 pickles of plain data without letting them run code."""

import pickle
from pathlib import Path
from typing import Any

from shakeway.base.errors import InputError


class PlainGraph:
    """Stands in for the DiGraph of NetworkX 1, and only holds its attributes."""

    succ: dict[str, dict[str, dict[str, Any]]]


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> type[PlainGraph]:
        if (module, name) != ("networkx.classes.digraph", "DiGraph"):
            raise pickle.UnpicklingError(f"it asks to run {module}.{name}")
        return PlainGraph


def read_pickle(path: Path) -> Any:
    with path.open("rb") as file:
        try:
            return _Unpickler(file, encoding="latin1").load()
        except Exception as error:  # A damaged pickle can raise nearly anything.
            raise InputError(f"{path}: refused, as {error}. Use the published file.") from error

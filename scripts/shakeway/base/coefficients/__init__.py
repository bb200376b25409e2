"""Published coefficient tables. README.md in this folder cites each."""

import csv
from functools import cache
from importlib.resources import files


@cache
def read_coefficients(name: str) -> tuple[dict[str, str], ...]:
    """The rows of `<name>.csv`."""
    text = files(__name__).joinpath(f"{name}.csv").read_text(encoding="utf-8")
    return tuple(csv.DictReader(text.splitlines()))

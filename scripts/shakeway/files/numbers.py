"""Numbers as text, where a comma or a point can mark decimals or thousands."""

import math
import re
from collections.abc import Iterable

UNSAVED_FORMULA = "=..."
MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_MARK = re.compile(r"[-+]?\d*([.,])\d+([eE][-+]?\d+)?")


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell shows to be decimal: 0,5 does, and 1,900 does not."""
    found = (_WITH_MARK.fullmatch(cell) for cell in cells if "." in cell or "," in cell)
    return {each[1] for each in found if each and not MAYBE_THOUSANDS.fullmatch(each[0])}


def number_of(cell: str, marks: str) -> float:
    """NaN if it is none, or if it could have thousands and its mark is not among `marks`."""
    if "_" in cell:  # Python would read 1_0 as ten.
        return math.nan
    if MAYBE_THOUSANDS.fullmatch(cell) and cell[-4] not in marks:
        return math.nan
    try:
        return float(cell.replace(",", "." if "," in marks else ",").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return math.nan


def why_no_number(cell: str) -> str:
    if cell == UNSAVED_FORMULA:
        return "is a formula with no saved value. Open and save the workbook in Excel."
    if MAYBE_THOUSANDS.fullmatch(cell):
        return (
            "is not a plain number, as its mark could part thousands or decimals. Write it as "
            f"{cell[:-4]}{cell[-3:]} or as {cell[:-4]}.{cell[-3:]}0."
        )
    return "is not a plain number. Write it as 1234.5, with no unit or thousands separator."

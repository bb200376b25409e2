"""Excel workbooks, as rows of text."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL

from shakeway.base.errors import InputError
from shakeway.files.cells import MOST_CELLS, cell_text
from shakeway.files.delimited import Rows
from shakeway.files.numbers import UNSAVED_FORMULA
from shakeway.files.text import read_bytes


def read_sheets(path: Path) -> dict[str, Rows]:
    """The numbered rows of each sheet. A formula gives its saved value, or else a mark."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions.
        return _sheets(path)


def _sheets(path: Path) -> dict[str, Rows]:
    sheets: dict[str, dict[int, list[str]]] = {}
    content = read_bytes(path)
    # By sheet and row: the columns that are either formatted and empty, or unsaved formulas.
    blanks: dict[tuple[str, int], list[int]] = {}
    for title, number, row in _rows(path, content, formulas=False):
        sheets.setdefault(title, {})[number] = list(map(_shown, row))
        if columns := [column for column, cell in enumerate(row) if _has_no_value(cell)]:
            blanks[title, number] = columns
    for title, number, row in _rows(path, content, formulas=True) if blanks else ():
        for column in blanks.get((title, number), ()):
            if row[column].data_type == "f":
                sheets[title][number][column] = UNSAVED_FORMULA
    return {title: list(rows.items()) for title, rows in sheets.items()}


def _rows(path: Path, content: bytes, formulas: bool) -> Iterator[tuple[str, int, Sequence[Any]]]:
    cells = 0
    try:
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=not formulas, keep_links=False
        )
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some programs state them wrongly.
            for number, row in enumerate(sheet.iter_rows(), 1):
                if (cells := cells + len(row) + 1) > MOST_CELLS:
                    break
                if row:
                    yield sheet.title, number, row
    except Exception as error:  # The library lets through whatever a damaged part raises.
        raise InputError(
            f"{path}: the workbook is damaged, or has XML entities. Save it again from Excel."
        ) from error
    if cells > MOST_CELLS:
        raise InputError(f"{path}: it has more than {MOST_CELLS:,} cells. Save the table as CSV.")


def _has_no_value(cell: Any) -> bool:
    """A formula that gave empty text has the type of text."""
    return cell is not EMPTY_CELL and cell.value is None and cell.data_type == "n"


def _shown(cell: Any) -> str:
    """An id that Excel pads with zeros keeps them."""
    text = cell_text(cell.value)
    if text.isdecimal() and re.fullmatch("00+", cell.number_format or ""):
        return text.zfill(len(cell.number_format))
    return text

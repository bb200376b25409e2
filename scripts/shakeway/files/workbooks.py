"""Excel workbooks, as rows of text."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import openpyxl

from shakeway.base.errors import InputError
from shakeway.files.cells import MOST_CELLS, cell_text
from shakeway.files.text import read_bytes


def read_sheets(path: Path) -> dict[str, list[tuple[int, list[str]]]]:
    """The numbered rows of each sheet. A formula gives the value that was saved with it."""
    sheets: dict[str, list[tuple[int, list[str]]]] = {}
    content, cells = io.BytesIO(read_bytes(path)), 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions.
            book = openpyxl.load_workbook(content, read_only=True, data_only=True, keep_links=False)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # Some programs state them wrongly.
                rows = sheets[sheet.title] = []
                for number, row in enumerate(sheet.iter_rows(), 1):
                    if (cells := cells + len(row) + 1) > MOST_CELLS:
                        break
                    rows.append((number, list(map(_shown, row))))
    except Exception as error:  # The library lets through whatever a damaged part raises.
        raise InputError(
            f"{path}: the workbook is damaged, or has XML entities. Save it again from Excel."
        ) from error
    if cells > MOST_CELLS:
        raise InputError(f"{path}: it has more than {MOST_CELLS:,} cells. Save the table as CSV.")
    return sheets


def _shown(cell: Any) -> str:
    """An id that Excel pads with zeros keeps them."""
    text = cell_text(cell.value)
    if text.isdecimal() and re.fullmatch("00+", cell.number_format or ""):
        return text.zfill(len(cell.number_format))
    return text

"""The one reader of users' tables. Cells stay text until a column is asked for."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from shakeway.arrays import Flags, Floats, Integers, Texts
from shakeway.errors import InputError, listing
from shakeway.files.text import read_text

_DELIMITERS = ",;\t|"
_MOST_TITLE_ROWS = 30
_WITH_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Column:
    """A column by its accepted headers. `units` gives a header's factor to our unit."""

    names: tuple[str, ...]
    units: dict[str, float] = field(default_factory=dict)

    @classmethod
    def named(cls, *names: str) -> "Column":
        return cls(names)

    @classmethod
    def in_units(cls, **units: float) -> "Column":
        return cls(tuple(units), units)


def plain_header(header: str) -> str:
    """`Length (km)`, `lengthKm` and `length_km` are one header."""
    return re.sub(r"[\W_]+", "", header.casefold())


@dataclass(frozen=True)
class Table:
    path: Path
    headers: list[str]
    rows: list[list[str]]
    row_numbers: list[int]
    row_word: str = "row"

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, column: Column) -> bool:
        return bool(_matches(self.headers, column))

    def only(self, index: int) -> "Table":
        """One column alone, which is quick to find in a very wide table."""
        rows = [[row[index]] for row in self.rows]
        return replace(self, headers=[self.headers[index]], rows=rows)

    def text(self, column: Column, default: str | None = None) -> Texts:
        """The cells of a column. Without a default, the column and every cell must be there."""
        if default is not None and not self.has(column):
            return np.full(len(self), default)
        index = self.require(column)
        cells = np.array([row[index] for row in self.rows], dtype=np.str_)
        if default is None:
            self.refuse(cells == "", column, "is empty. Fill it in.")
            return cells
        return np.where(cells == "", default, cells)

    def ids(self, column: Column) -> Texts:
        cells = self.text(column)
        repeated = np.ones(len(cells), bool)
        repeated[np.unique(cells, return_index=True)[1]] = False
        self.refuse(repeated, column, "repeats an earlier id. Give each its own.")
        return cells

    def lookup(
        self, column: Column, known: Texts, what: str, default: str | None = None
    ) -> Integers:
        """The position in `known` of each cell."""
        position = {name: index for index, name in enumerate(known.tolist())}
        found = np.array(
            [position.get(cell, -1) for cell in self.text(column, default).tolist()], np.int64
        )
        self.refuse(found < 0, column, f"is not {what}. Correct the id, or remove the row.")
        return found

    def numbers(
        self,
        column: Column,
        low: float = -math.inf,
        high: float = math.inf,
        default: float | None = None,
        infinite: bool = False,
    ) -> Floats:
        """A column in our unit, within [low, high]. A default stands in for missing cells."""
        if default is not None and not self.has(column):
            return np.full(len(self), default)
        cells = self.text(column, None if default is None else "")
        values = np.array([self._number(cell) for cell in cells.tolist()], dtype=float)
        given = cells != ""
        self.refuse(
            given & (np.isnan(values) if infinite else ~np.isfinite(values)),
            column,
            "is not a plain number. Write it as 1234.5, with no unit or thousands separator.",
        )
        factor = column.units.get(_matches(self.headers, column)[0][1], 1.0)
        values *= factor
        bounds = f"at least {low / factor:g}"
        if high < math.inf:
            bounds = f"from {low / factor:g} to {high / factor:g}"
        self.refuse((values < low) | (values > high), column, f"is out of range. Make it {bounds}.")
        return values if default is None else np.where(given, values, default)

    def refuse(self, bad: Flags, column: Column, problem: str) -> None:
        """Stop at the first bad row, if there is one."""
        if bad.any():
            row, index, count = int(bad.argmax()), self.require(column), int(bad.sum())
            others = f" ({count:,} {self.row_word}s have this fault.)" if count > 1 else ""
            raise InputError(
                f"{self.path}, {self.row_word} {self.row_numbers[row]}, "
                f"{self.headers[index]}: {self.rows[row][index][:60]!r} {problem}{others}"
            )

    def require(self, column: Column) -> int:
        """The position of a column that must be there."""
        found = _matches(self.headers, column)
        if not found:
            raise InputError(
                f"{self.path}: no column {column.names[0]!r} among {listing(self.headers, 12)}. "
                f"Add one, named {' or '.join(column.names)}."
            )
        if len(found) > 1 and found[0][1] == found[1][1]:
            raise InputError(f"{self.path}: two columns are named {found[0][1]!r}. Remove one.")
        return found[0][0]

    def _number(self, cell: str) -> float:
        if "," in cell and self._has_decimal_commas:
            cell = cell.replace(",", ".")
        elif _MAYBE_THOUSANDS.fullmatch(cell) and self._has_decimal_commas:
            return math.nan
        try:
            return float(cell.replace("\N{MINUS SIGN}", "-"))
        except ValueError:
            return math.nan

    @cached_property
    def _has_decimal_commas(self) -> bool:
        """1,900 alone could be either; a 0,5 or 12,25 anywhere in the table settles it."""
        return any(
            _WITH_COMMA.fullmatch(cell) and not _MAYBE_THOUSANDS.fullmatch(cell)
            for row in self.rows
            for cell in row
            if "," in cell
        )


def read_table(
    path: Path,
    expected: Sequence[Column],
    may_be_empty: bool = False,
    headers_if_none: list[str] | None = None,
) -> Table:
    """Read delimited text. The header is the row that has most of the expected columns."""
    text = read_text(path)
    found = _find_header(text, expected)
    delimiter, header_row = found or (max(_DELIMITERS, key=text.count), 0)
    if headers_if_none and not found:
        delimiter = next((each for each in "\t;" if each in text), delimiter)
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        records = [
            (reader.line_num, [cell.strip() for cell in row])
            for row in islice(reader, header_row, None)
        ]
    except csv.Error as error:
        raise InputError(f"{path}: not a table ({error}). Save it as CSV.") from error
    records = [(number, row) for number, row in records if any(row)]
    if headers_if_none and not found:
        records.insert(0, (0, headers_if_none))
    if len(records) < (1 if may_be_empty else 2):
        raise InputError(f"{path}: the table has no rows. Give a header and at least one row.")
    (_, headers), *body = records
    width = max(index for index, header in enumerate(headers) if header) + 1
    for number, row in body:
        if any(row[width:]):
            raise InputError(
                f"{path}, row {number}: {len(row)} cells, but {width} columns. "
                f"Put quotes round any cell that holds a {delimiter!r}."
            )
    rows = [(row + [""] * width)[:width] for _, row in body]
    return Table(path, headers[:width], rows, [number for number, _ in body])


def _find_header(text: str, expected: Sequence[Column]) -> tuple[str, int] | None:
    best, most_found = None, 0
    opening = "\n".join(text.split("\n", _MOST_TITLE_ROWS)[:_MOST_TITLE_ROWS])
    for delimiter in _DELIMITERS:
        lines = io.StringIO(opening)
        try:
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:  # The wrong delimiter can make a wide row one oversized cell.
            continue
        for index, row in enumerate(rows):
            found = sum(bool(_matches(row, column)) for column in expected)
            if found > most_found:
                best, most_found = (delimiter, index), found
    return best


def _matches(headers: list[str], column: Column) -> list[tuple[int, str]]:
    """(position, accepted name) of each header that fits, the column's preferred name first."""
    plain = [plain_header(header) for header in headers]
    return [
        (index, name)
        for name, wanted in zip(column.names, map(plain_header, column.names), strict=True)
        for index, header in enumerate(plain)
        if header == wanted
    ]

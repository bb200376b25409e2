"""The TNTP files of Transportation Networks for Research, turned into plain tables."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path

from shakeway.base.errors import InputError
from shakeway.files.intake import taken_in
from shakeway.files.kinds import kind_of
from shakeway.files.tables import Table
from shakeway.files.text import read_text

_TAG = re.compile(r"^[ \t]*<([^<>\n]+)>(.*)$", re.MULTILINE)
_END_OF_METADATA = re.compile(r"^[ \t]*<END OF METADATA>", re.MULTILINE | re.IGNORECASE)
_MOST_FIELDS, _MOST_METADATA = 20, 100_000
_ORIGIN = re.compile(r"origin\s+(\S+)", re.IGNORECASE)
_ENTRY = re.compile(r"([^\s:;]+)\s*:\s*([^\s:;]+)")


def is_tntp(path: Path) -> bool:
    return kind_of(path) == "text" and bool(
        _END_OF_METADATA.search(read_text(path), 0, _MOST_METADATA)
    )


def read_links(path: Path, time_unit: str, length_unit: str) -> tuple[Table, int]:
    """The links, and the number of the first node that paths may pass through."""
    text = read_text(path)
    headers = ["from_node", "to_node", "capacity", f"length_{length_unit}"]
    headers += [f"free_flow_{time_unit}", "b", "power", "speed_limit"]
    # Some networks keep other things in the ninth column.
    if re.search(r"^[^\n]*~[^\n]*power[^\n]*toll", text, re.MULTILINE | re.IGNORECASE):
        headers.append("toll")
    lanes = _lanes_field(path, text)
    rows, numbers = [], []
    for number, line in _data_lines(text):
        cells = _cells(line.rstrip("; \t"))
        if len(cells) < 7:
            raise InputError(
                f"{path}, line {number}: {line[:60]!r} has {len(cells)} fields. A link needs "
                "its two nodes, capacity, length, free-flow time, B and power."
            )
        cells[4] = cells[4] or "inf"  # A link with no time cannot be driven.
        cells += [""] * _MOST_FIELDS
        rows.append(cells[: len(headers)] + ([cells[lanes]] if lanes else []))
        numbers.append(number)
    stated = _whole_tag(path, text, "NUMBER OF LINKS", default=len(rows))
    if stated != len(rows) or not rows:
        raise InputError(
            f"{path}: <NUMBER OF LINKS> is {stated}, but {len(rows)} follow. "
            "The file may be cut short: copy it again, or correct the number."
        )
    if lanes:
        headers = [*headers[:2], "capacity_per_lane", *headers[3:], "lanes"]
    table = _table(path, headers, rows, numbers)
    table.account.remark("its units are network.time_unit and network.length_unit")
    return table, _whole_tag(path, text, "FIRST THRU NODE", default=1)


def _lanes_field(path: Path, text: str) -> int | None:
    """Where the lanes stand, if the header says that capacity is that of one."""
    if not re.search(r"~[^\n]*capacity\W*per.lane", text, re.IGNORECASE):
        return None
    for line in re.findall(r"^\s*~(.*)", text, re.MULTILINE):
        names = line.lower().replace(";", " ").split()
        if "lanes" in names[7:_MOST_FIELDS] and names[2] == "capacity" and names[6] == "power":
            return names.index("lanes")
    logging.getLogger(__name__).warning(
        f"{path}: its header says that capacity is per lane, but names no field `lanes`, so it is "
        "read as that of the whole link. Add that field, and its name to the header."
    )
    return None


def _table(path: Path, headers: list[str], rows: list[list[str]], numbers: list[int]) -> Table:
    table = taken_in(Table(path, headers, rows, numbers, "line"))
    table.account.format = "TNTP"
    return table


def read_trips(path: Path) -> tuple[Table, float | None]:
    """The trips, and the total that the file states, if it does."""
    text = read_text(path)
    rows, numbers, origin = [], [], None
    for number, line in _data_lines(text):
        if heading := _ORIGIN.match(line):
            origin, line = heading[1], line[heading.end() :]
        entries = _ENTRY.findall(line)
        if origin is None or _ENTRY.sub("", line).strip("; \t"):
            raise InputError(
                f"{path}, line {number}: cannot read {line[:60]!r}. "
                "Write `Origin 1`, then entries such as `2 : 100.0;`."
            )
        rows += [[origin, destination, trips] for destination, trips in entries]
        numbers += [number] * len(entries)
    if not rows:
        raise InputError(f"{path}: there are no trips. Give at least one.")
    total = _tags(text).get("TOTAL OD FLOW", "")
    table = _table(path, ["origin", "destination", "trips"], rows, numbers)
    table.account.row_word = "pair"
    return table, float(total) if re.fullmatch(r"[0-9]+\.?[0-9]*", total) else None


def read_nodes(path: Path) -> Table:
    """The header is optional."""
    lines = [
        (number, line.replace(";", " ").split()) for number, line in _data_lines(read_text(path))
    ]
    lines = lines[1:] if lines and lines[0][1][:1] and lines[0][1][0][:1].isalpha() else lines
    rows = [(cells + [""] * 3)[:3] for _, cells in lines]
    if not rows:
        raise InputError(f"{path}: there are no nodes. Give a number, x and y on each line.")
    return _table(path, ["node", "x", "y"], rows, [number for number, _ in lines])


def _cells(line: str) -> list[str]:
    """Fields are parted by any white space, unless tabs alone part them and one is empty."""
    by_tab = [cell.strip() for cell in line.split("\t")]
    has_empty_time = len(by_tab) >= 7 and by_tab[4] == "" and all(by_tab[:4] + by_tab[5:7])
    return by_tab if has_empty_time and len(line.split()) < 10 else line.split()


def _data_lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        content = line.partition("~")[0].strip()
        if content and not content.startswith("<"):
            yield number, content


def _tags(text: str) -> dict[str, str]:
    return {name.strip().upper(): value.strip() for name, value in _TAG.findall(text)}


def _whole_tag(path: Path, text: str, name: str, default: int) -> int:
    value = _tags(text).get(name, str(default))
    if not re.fullmatch(r"-?[0-9]{1,18}", value):
        raise InputError(f"{path}, <{name}>: {value[:60]!r} is not a whole number. Correct it.")
    return int(value)

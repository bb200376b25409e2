"""The table of bridges: a plain one, or a National Bridge Inventory file turned into one."""

import logging
from pathlib import Path

import numpy as np

from shakeway.assets.bridges import hazus
from shakeway.base.arrays import Floats, Texts, distinct_rows
from shakeway.base.errors import InputError, listing
from shakeway.files.positions import LAT, LON
from shakeway.files.reading import read_table
from shakeway.files.tables import Column, Table

BRIDGE_ID = Column.named("bridge_id", "bridge", "id")
_NUMBER = Column.named("structure_number_008")
_STATE = Column.named("state_code_001", "submitted_by")
_PACKED_LAT, _PACKED_LON = Column.named("lat_016"), Column.named("long_017")
# The inventory writes no signs. Guam and the Marianas lie east, and American Samoa south.
_EASTERN, _SOUTHERN = (66, 69), (60,)
_CULVERT, _SKEW_VARIES = 19, 99
_log = logging.getLogger(__name__)


def read_inventory(path: Path) -> Table:
    expected = [BRIDGE_ID, LON, LAT, _NUMBER, _PACKED_LAT, _PACKED_LON]
    try:
        table = read_table(path, expected)
    except InputError as error:
        # FHWA puts text in single quotes, and that text can hold commas.
        if "cells, but" not in str(error) or not read_table(path, expected, ragged=True).has(
            _NUMBER
        ):
            raise
        table = read_table(path, expected, quote="'")
    return _from_nbi(table) if table.has(_NUMBER) and not table.has(BRIDGE_ID) else table


def read_bridge_ids(path: Path) -> Texts:
    return read_inventory(path).ids(BRIDGE_ID)


def _from_nbi(table: Table) -> Table:
    """Other columns stay, so users can add their own, such as `vs30`."""

    def item(name: str, high: float) -> Floats:
        return table.numbers(Column.named(name), 0, high)

    state, ids = table.numbers(_STATE, 1, 999), np.char.strip(table.text(_NUMBER), "' ")
    lon = _degrees(table, _PACKED_LON, 360, ids) * np.where(np.isin(state, _EASTERN), 1, -1)
    lat = _degrees(table, _PACKED_LAT, 90, ids) * np.where(np.isin(state, _SOUTHERN), -1, 1)
    kind, spans = item("structure_type_043b", 99), item("main_unit_spans_045", 9999)
    nbi_class, skew = 100 * item("structure_kind_043a", 9) + kind, item("degrees_skew_034", 99)
    longest_span, length = item("max_span_len_mt_048", 1e5), item("structure_len_mt_049", 1e6)
    year = item("year_built_027", 2200)
    classes = hazus.classify(state, year, nbi_class, spans, longest_span, length)
    columns = {
        "bridge_id": ids,
        "lon": np.where(lon < -180, lon + 360, lon),
        "lat": lat,
        "hazus_class": np.char.add("HWB", classes.astype(str)),
        "spans": spans,
        "skew_deg": np.where(skew == _SKEW_VARIES, 45, skew),
        "length_m": length,
        "width_m": item("deck_width_mt_052", 1e4),
    }
    carried = np.char.strip(table.text(Column.named("facility_carried_007"), default=""), "' ")
    first = distinct_rows(np.column_stack(list(columns.values())))[0]
    if len(first) < len(table):
        _log.warning(
            f"{table.path}: {len(table) - len(first):,} rows repeat a structure, and each is taken "
            f"once: {listing(np.unique(np.delete(ids, first)))}."
        )
    _log.info(
        f"{table.path} is a National Bridge Inventory of {len(first):,} structures, "
        f"{(kind[first] == _CULVERT).sum():,} of them culverts."
    )
    return table.with_columns(**columns, name=carried).take(first)


def _degrees(table: Table, column: Column, most: float, ids: Texts) -> Floats:
    """From DDDMMSSss. A few records have a decimal point in their seconds instead."""
    packed = table.numbers(column, 1, most * 1e6)
    degrees, rest = np.divmod(np.where(packed % 1, 100 * packed, packed), 1e6)
    minutes, hundredths = np.divmod(rest, 1e4)
    if (odd := (minutes >= 60) | (hundredths >= 6000)).any():
        _log.warning(
            f"{table.path}, {column.names[0]}: {odd.sum()} values have minutes or seconds of 60 or "
            f"more, which are carried over. Check the positions of {listing(ids[odd], 9)}."
        )
    return degrees + minutes / 60 + hundredths / 360_000

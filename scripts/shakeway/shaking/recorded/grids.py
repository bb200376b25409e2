"""ShakeMap's grids, as XML or as rasters, in natural logarithms of g and cm/s."""

import re
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from shakeway.base.arrays import Floats
from shakeway.base.errors import InputError, listing
from shakeway.base.measures import Measure
from shakeway.files.archives import open_archive
from shakeway.files.text import File, open_bytes, read_bytes, read_text
from shakeway.files.xml import read_xml

_MEASURE = re.compile(r"(pga|pgv)|psa(\d)(\d)|psa(\d+)p(\d+)")
_RASTER = re.compile(r"(\w+)_(mean|std)\.flt")
# Some programs leave the units empty. Both versions of the format have only these.
_TO_G = {"pctg": 0.01, "%g": 0.01, "": 0.01}
_TO_CM_S = {"cms": 1.0, "cm/s": 1.0, "": 1.0}
# Version 3 prints two decimals, so that the weakest shaking reads as zero.
_HALF_LAST_DIGIT = 0.005
_BYTE_ORDERS = {"LSBFIRST": "<f4", "I": "<f4", "MSBFIRST": ">f4", "M": ">f4"}
_AGAIN = "Download it again."


class Frame(NamedTuple):
    """Degrees of the north-western point, and between points."""

    west: float
    north: float
    lon_step: float
    lat_step: float
    rows: int
    columns: int

    def cells(self, lon: Floats, lat: Floats) -> Floats:
        """Over (row and column, point), in fractions. A grid may cross the date line."""
        middle = self.lon_step * (self.columns - 1) / 2
        east = (lon - self.west - middle + 180) % 360 - 180 + middle
        return np.array([(self.north - lat) / self.lat_step, east / self.lon_step])

    @property
    def extent(self) -> str:
        east = self.west + self.lon_step * (self.columns - 1)
        south = self.north - self.lat_step * (self.rows - 1)
        return f"longitudes {self.west:g} to {east:g} and latitudes {south:g} to {self.north:g}"


class Layer(NamedTuple):
    path: File
    frame: Frame
    # Over (row from the north, column from the west). NaN where there is no value.
    values: Floats


class Grids(NamedTuple):
    """By measure. `about` has the attributes of the file and its event, if it is XML."""

    ln_median: dict[str, Layer]
    sigma: dict[str, Layer]
    about: dict[str, str]


def measure_named(name: str) -> str | None:
    """ShakeMap's PSA03 and psa0p3 are SA(0.3)."""
    if not (match := _MEASURE.fullmatch(name.lower())):
        return None
    parts = list(filter(None, match.groups()))
    return parts[0].upper() if match[1] else str(Measure("SA", float(".".join(parts))))


def read_grids(path: Path, xml_name: str) -> Grids:
    """In a folder or an archive, the file named `xml_name` goes before the rasters."""
    if path.is_dir():
        return _read_set(path, sorted(path.iterdir()), xml_name)
    if _RASTER.fullmatch(path.name.removesuffix(".gz")) or path.suffix == ".hdr":
        raise InputError(f"{path}: this is one file of a raster set. Name its folder or its zip.")
    with open_bytes(path) as file:
        is_zip = file.read(2) == b"PK"
    if not is_zip:
        return _read_xml(path)
    with open_archive(path) as archive:
        names = (name for name in archive.namelist() if not name.startswith("__MACOSX"))
        return _read_set(path, [zipfile.Path(archive, name) for name in names], xml_name)


def _read_set(path: Path, members: Sequence[File], xml_name: str) -> Grids:
    files: dict[str, File] = {}
    for member in filter(lambda each: each.is_file(), members):
        name = member.name.lower().removesuffix(".gz")
        if name in files and (name.endswith(xml_name) or _RASTER.fullmatch(name)):
            raise InputError(f"{path}: it holds {name} twice. Remove one.")
        files[name] = member
    if len(as_xml := [name for name in files if name.endswith(xml_name)]) > 1:
        as_xml = [xml_name] if xml_name in as_xml else as_xml
        if len(as_xml) > 1:
            raise InputError(f"{path}: it holds {listing(as_xml)}. Keep one, or name it.")
    if as_xml:
        return _read_xml(files[as_xml[0]])
    grids = Grids({}, {}, {})
    for name, member in files.items():
        if (match := _RASTER.fullmatch(name)) and (measure := measure_named(match[1])):
            if (header := str(PurePosixPath(name).with_suffix(".hdr"))) not in files:
                raise InputError(f"{member}: its header, {header}, is missing. Put it beside it.")
            layers = grids.ln_median if match[2] == "mean" else grids.sigma
            layers[measure] = _read_raster(member, files[header])
    if not grids.ln_median and not grids.sigma:
        raise InputError(
            f"{path}: it has neither {xml_name} nor version 4's rasters, such as pga_mean.flt. "
            "Give one of those."
        )
    return grids


def _read_raster(path: File, header_path: File) -> Layer:
    lines = (line.upper().split() for line in read_text(header_path).splitlines())
    header = {words[0]: words[1] for words in lines if len(words) > 1}
    names = ("ULXMAP", "ULYMAP", "XDIM", "YDIM", "NROWS", "NCOLS")
    frame = _frame(header_path, *_numbers(header_path, header, names))
    order = _BYTE_ORDERS.get(header.get("BYTEORDER", "LSBFIRST"))
    if not order or (header.get("NBITS", "32"), header.get("PIXELTYPE", "FLOAT")) != (
        "32",
        "FLOAT",
    ):
        raise InputError(f"{header_path}: these are not ShakeMap's 32-bit floats. {_AGAIN}")
    content, size = read_bytes(path), 4 * frame.rows * frame.columns
    if len(content) != size:
        raise InputError(
            f"{path}: it has {len(content):,} bytes, and its header says {size:,}. It is cut "
            f"short, or of another map. {_AGAIN}"
        )
    values = np.frombuffer(content, order).reshape(frame.rows, frame.columns)
    (missing,) = _numbers(header_path, {"NODATA": "999"} | header, ["NODATA"])
    return Layer(path, frame, np.where(values == np.float32(missing), np.nan, values))


def _read_xml(path: File) -> Grids:
    root = read_xml(path)
    layout, data, event = map(root.find, ("grid_specification", "grid_data", "event"))
    if layout is None or data is None:
        raise InputError(f"{path}: this is no ShakeMap grid, but <{root.tag}>. Give its grid.xml.")
    names = ("lon_min", "lon_max", "lat_min", "lat_max", "nlat", "nlon")
    west, east, south, north, rows, columns = _numbers(path, layout.attrib, names)
    # The nominal spacing is rounded.
    width = east - west if east > west else east - west + 360
    steps = width / max(columns - 1, 1), (north - south) / max(rows - 1, 1)
    frame = _frame(path, west, north, *steps, rows, columns)
    fields = _fields(path, root)
    table = dict(zip(fields, _columns(path, data.text or "", frame, len(fields)), strict=True))
    _check_order(path, frame, table)
    grids = Grids({}, {}, root.attrib | ({} if event is None else event.attrib))
    for name, values in table.items():
        if measure := measure_named(name):
            factor = _unit(path, name, fields[name], _TO_CM_S if measure == "PGV" else _TO_G)
            with np.errstate(invalid="ignore"):
                ln_median = np.log(factor * np.where(values == 0, _HALF_LAST_DIGIT, values))
            grids.ln_median[measure] = Layer(path, frame, ln_median)
        elif name.startswith("STD") and (measure := measure_named(name.removeprefix("STD"))):
            grids.sigma[measure] = Layer(path, frame, values)
    return grids


def _fields(path: File, root: Element) -> dict[str, str]:
    """Each column's unit by its name, in the columns' order."""
    listed = root.findall("grid_field")
    by_index = {each.get("index", "").strip(): each for each in listed}
    in_order = (by_index.get(str(number + 1)) for number in range(len(listed)))
    fields = {
        each.get("name", "").upper(): each.get("units", "") for each in in_order if each is not None
    }
    if len(fields) < len(listed) or not {"LON", "LAT"} <= fields.keys():
        raise InputError(f"{path}: its grid_field elements repeat or lack a column. {_AGAIN}")
    return fields


def _columns(path: File, text: str, frame: Frame, count: int) -> Floats:
    """Over (field, row, column)."""
    lines = [line for line in text.splitlines() if line.strip()]
    if len(lines) != frame.rows * frame.columns:
        raise InputError(
            f"{path}: it has {len(lines):,} points, not {frame.columns:,} x {frame.rows:,}. It is "
            f"cut short or was edited. {_AGAIN}"
        )
    try:
        table = np.loadtxt(lines, ndmin=2, comments=None)
    except ValueError as error:
        reason = str(error).partition(";")[0].rstrip(".")
        raise InputError(f"{path}, grid_data: {reason[:150]}. {_AGAIN}") from error
    if table.shape[1] != count:
        raise InputError(
            f"{path}: a point has {table.shape[1]} values for {count} fields. {_AGAIN}"
        )
    return table.T.reshape(count, frame.rows, frame.columns)


def _check_order(path: File, frame: Frame, table: Mapping[str, Floats]) -> None:
    with np.errstate(invalid="ignore"):
        offset = frame.cells(table["LON"], table["LAT"]) - np.indices((frame.rows, frame.columns))
    if (astray := ~(np.abs(offset) < 0.5).all(axis=0)).any():
        first = int(astray.argmax())
        raise InputError(
            f"{path}, point {first + 1:,}: {table['LON'].flat[first]:g}, "
            f"{table['LAT'].flat[first]:g} is not where grid_specification puts it. Points run "
            f"west to east, then north to south. {_AGAIN}"
        )


def _unit(path: File, name: str, unit: str, factors: Mapping[str, float]) -> float:
    if unit.lower() not in factors:
        raise InputError(
            f"{path}: {name} is in {unit!r}, where ShakeMap has {listing(filter(None, factors))}. "
            "Convert it."
        )
    return factors[unit.lower()]


def _numbers(path: File, given: Mapping[str, str], names: Sequence[str]) -> list[float]:
    numbers = []
    for name in names:
        try:
            numbers.append(float(given[name]))
        except (KeyError, ValueError) as error:
            found = f"{given[name][:30]!r}, which is no number" if name in given else "missing"
            raise InputError(f"{path}: {name} is {found}. {_AGAIN}") from error
    return numbers


def _frame(path: File, *numbers: float) -> Frame:
    west, north, lon_step, lat_step, rows, columns = numbers
    if not np.isfinite(numbers).all() or min(lon_step, lat_step) <= 0 or min(rows, columns) < 2:
        raise InputError(f"{path}: its bounds and counts describe no grid. {_AGAIN}")
    return Frame(west, north, lon_step, lat_step, int(rows), int(columns))

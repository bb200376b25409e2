"""OpenQuake's source models, NRML 0.4 and 0.5."""

import logging
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from shakeway.base.arrays import Floats
from shakeway.base.errors import InputError, complain, grave, listing
from shakeway.files.xml import read_xml
from shakeway.hazard.sources.distributed import Distributed, Orientations
from shakeway.hazard.sources.faults import Fault, WholeFault
from shakeway.hazard.sources.ledger import Ledger
from shakeway.hazard.sources.patches import Patches, along, corners_at, down_dip
from shakeway.hazard.sources.recurrence import Recurrence
from shakeway.hazard.sources.scaling import scaling_names
from shakeway.hazard.sources.shapes import are_on_globe, unwrapped
from shakeway.hazard.sources.source import Source

_KINDS = ("simpleFaultSource", "characteristicFaultSource", "areaSource", "pointSource")
_log = logging.getLogger(__name__)


class _Unsupported(InputError):
    """Valid NRML that Shakeway cannot use."""


class _Node(NamedTuple):
    """An element, which names its file and its source in errors."""

    element: Element
    where: str

    def all(self, path: str) -> list["_Node"]:
        return [_Node(each, self.where) for each in self.element.findall(path)]

    def one(self, path: str) -> "_Node":
        if not (found := self.all(path)):
            raise self.fault(f"has no <{path.rpartition('/')[2]}>. Add it.")
        return found[0]

    def numbers(self, low: float, high: float, attribute: str = "") -> Floats:
        """Those of the element's text, or of an attribute."""
        given = {name.lower(): text for name, text in self.element.attrib.items()}
        text = (given.get(attribute.lower()) if attribute else self.element.text) or ""
        try:
            values = np.array(text.split(), float)
        except ValueError:
            values = np.empty(0)
        if not len(values) or not ((values >= low) & (values <= high)).all():
            what = f"{attribute or 'the value'} {text.strip()[:60]!r}"
            raise self.fault(f"has {what}. Give numbers from {low:g} to {high:g}.")
        return values

    def number(self, low: float, high: float, attribute: str = "") -> float:
        return float(self.numbers(low, high, attribute)[0])

    def points(self, axes: int, least: int) -> Floats:
        values = self.numbers(-360, 700)
        points = values[: len(values) // axes * axes].reshape(-1, axes)
        if len(values) % axes or len(points) < least or not are_on_globe(points):
            raise self.fault(f"needs {least} or more points of {axes} numbers, longitude first.")
        return points

    def fault(self, problem: str) -> InputError:
        return InputError(f"{self.where}: <{self.element.tag}> {problem}")


def read_nrml(path: Path, step: float, skip_unsupported: bool, ledger: Ledger) -> list[Source]:
    sources, regions = [], set()
    for node, group in _source_nodes(_Node(read_xml(path), str(path)).one("sourceModel")):
        try:
            sources.append(_source(node, group, step))
            regions.add(node.element.get("tectonicRegion") or group.get("tectonicRegion", ""))
        except _Unsupported as error:
            if not skip_unsupported:
                complain(f"{node.where}: {error}. Remove it, or set hazard.skip_unsupported: true.")
                continue
            rate = _rate_if_known(node, step)
            ledger.note(f"skipped in {path.name}: {error}", 0, rate)
            known = "" if np.isnan(rate) else f" It has {rate:.3g} earthquakes a year."
            _log.warning(f"{node.where} is skipped: {error}.{known}")
        except InputError as error:
            complain(str(error))
    if other := sorted(r for r in regions if r and "active" not in r.lower()):
        _log.warning(
            grave(
                f"{path}: sources in {listing(other)} get hazard.model too, which is for active "
                "shallow crust."
            )
        )
    return sources


def _source_nodes(model: _Node) -> Iterator[tuple[_Node, Element]]:
    """Version 0.5 puts sources in groups."""
    for child in model.element:
        for element in child if child.tag == "sourceGroup" else [child]:
            where = f"{model.where}, source {element.get('id', '')!r}"
            yield _Node(element, where), child


def _source(node: _Node, group: Element, step: float) -> Source:
    kind, id_ = node.element.tag, node.element.get("id", "")
    if kind not in _KINDS:
        raise _Unsupported(f"a {kind} cannot be read")
    if (
        "mutex" in (group.get("src_interdep"), group.get("rup_interdep"))
        or group.get("cluster") == "true"
    ):
        raise _Unsupported("mutually exclusive or clustered sources cannot be read")
    known: dict[str, Any] = {"id": id_, "name": node.element.get("name") or id_}
    known["recurrence"] = _recurrence(node, step)
    if kind.endswith("FaultSource"):
        known["rake"] = node.one("rake").number(-180, 180)
    if kind == "characteristicFaultSource":
        node.one("surface/*")
        patches = [patch for each in node.all("surface/*") for patch in _surface(each)]
        return WholeFault(**known, patches=Patches.joined(patches))
    known["scaling"] = (node.one("magScaleRel").element.text or "").strip()
    if known["scaling"] not in scaling_names():
        raise _Unsupported(f"the magScaleRel {known['scaling'][:40]!r} is unknown")
    known["aspect_ratio"] = node.one("ruptAspectRatio").number(0.01, 100)
    if kind == "simpleFaultSource":
        upper, lower, dip = _simple_fault(node.one("simpleFaultGeometry"))
        return Fault(**known, upper=upper, lower=lower, dip=dip)
    geometry = node.one("areaGeometry" if kind == "areaSource" else "pointGeometry")
    top, bottom = _layer(geometry)
    if kind == "pointSource":
        region = shapely.Point(geometry.one(".//pos").points(2, 1)[0])
    else:
        region = unwrapped(shapely.Polygon(geometry.one(".//posList").points(2, 3)))
    if not region.is_valid:
        raise geometry.fault("crosses itself. Correct its corners.")
    ways = _orientations(node, top, bottom)
    return Distributed(**known, region=region, orientations=ways, top_km=top, bottom_km=bottom)


def _recurrence(source: _Node, step: float) -> Recurrence:
    if not (laws := [each for each in source.all("*") if each.element.tag.endswith("MFD")]):
        raise source.fault("has no magnitude-frequency distribution. Add one.")
    law = laws[0]
    match law.element.tag:
        case "truncGutenbergRichterMFD":
            a, b = law.number(-20, 20, "aValue"), law.number(0.01, 3, "bValue")
            lowest = law.number(0, 10, "minMag")
            return Recurrence.gutenberg_richter(
                a, b, lowest, law.number(lowest + 0.01, 10, "maxMag"), step
            )
        case "incrementalMFD":
            rate = law.one("occurRates").numbers(0, 1e6)
            above = law.number(0, 1, "binWidth") * np.arange(len(rate))
            return Recurrence.tabulated((law.number(0, 10, "minMag") + above).round(10), rate)
        case "arbitraryMFD":
            magnitude, rate = (
                law.one("magnitudes").numbers(0, 10),
                law.one("occurRates").numbers(0, 1e6),
            )
            if len(rate) != len(magnitude):
                raise law.fault(
                    f"has {len(magnitude)} magnitudes but {len(rate)} rates. Match them."
                )
            return Recurrence.tabulated(magnitude, rate)
        case "YoungsCoppersmithMFD":
            b, lowest = law.number(0.01, 3, "bValue"), law.number(0, 10, "minMag")
            centre = law.number(lowest + 0.26, 10, "characteristicMag")
            shape = Recurrence.youngs_coppersmith(b, lowest, centre, step)
            if "totalMomentRate" in law.element.attrib:
                return shape.releasing(law.number(0, 1e25, "totalMomentRate"))
            return shape.times(law.number(0, 1e6, "characteristicRate"))
    raise _Unsupported(f"a {law.element.tag} cannot be read")


def _rate_if_known(source: _Node, step: float) -> float:
    try:
        return float(_recurrence(source, step).rate.sum())
    except InputError:
        return np.nan


def _layer(geometry: _Node) -> tuple[float, float]:
    top = geometry.one("upperSeismoDepth").number(0, 700)
    return top, geometry.one("lowerSeismoDepth").number(top + 0.01, 701)


def _simple_fault(geometry: _Node) -> tuple[Floats, Floats, float]:
    """NRML's trace is where the fault's plane would meet the ground."""
    trace = corners_at(geometry.one(".//posList").points(2, 2), 0)
    trace = trace[np.append(True, np.diff(along(trace)) > 1e-6)]
    if np.allclose(trace[0], trace[-1], rtol=0, atol=1e-7):
        raise geometry.fault("ends where it starts. Correct its trace.")
    dip, (top, bottom) = geometry.one("dip").number(1, 90), _layer(geometry)
    return down_dip(trace, dip, top), down_dip(trace, dip, bottom), dip


def _surface(surface: _Node) -> list[Patches]:
    match surface.element.tag:
        case "simpleFaultGeometry":
            return [Patches.strip(*_simple_fault(surface)[:2])]
        case "complexFaultGeometry":
            lists = [
                surface.one("faultTopEdge//posList"),
                *surface.all("intermediateEdge//posList"),
            ]
            edges = [
                each.points(3, 2) for each in (*lists, surface.one("faultBottomEdge//posList"))
            ]
        case "planarSurface":
            limits = {"lon": (-360, 360), "lat": (-90, 90), "depth": (-10, 700)}
            ends = [
                surface.one(edge + end) for edge in ("top", "bottom") for end in ("Left", "Right")
            ]
            places = [[end.number(*limit, name) for name, limit in limits.items()] for end in ends]
            edges = list(np.reshape(places, (2, 2, 3)))
        case other:
            raise _Unsupported(f"a {other} cannot be read")
    return [Patches.strip(*pair) for pair in pairwise(corners_at(e, e[:, 2]) for e in edges)]


def _orientations(source: _Node, top: float, bottom: float) -> Orientations:
    plane = {"strike": (0.0, 360.0), "dip": (1.0, 90.0), "rake": (-180.0, 180.0)}
    planes = _distribution(source.one("nodalPlaneDist"), plane)
    depths = _distribution(source.one("hypoDepthDist"), {"depth": (top, bottom)})
    strike, dip, rake, of_plane = np.repeat(planes, len(depths), axis=0).T
    depth, of_depth = np.tile(depths, (len(planes), 1)).T
    return Orientations(strike, dip, rake, depth, of_plane * of_depth)


def _distribution(node: _Node, limits: dict[str, tuple[float, float]]) -> Floats:
    """Over (outcome, the attributes and then the probability)."""
    limits = limits | {"probability": (0, 1)}
    rows = [[each.number(*limit, name) for name, limit in limits.items()] for each in node.all("*")]
    table = np.reshape(rows, (-1, len(limits)))
    if abs((total := table[:, -1].sum()) - 1) > 1e-3:
        raise node.fault(f"has probabilities that add up to {total:g}. Make that 1.")
    table[:, -1] /= total
    return table

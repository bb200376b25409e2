"""HAZ01 exports: a line for each measure, site and rupture."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from shakeway.base.arrays import Flags, Floats
from shakeway.base.errors import InputError, listing
from shakeway.base.measures import Measure
from shakeway.files.text import open_bytes
from shakeway.hazard.sources.ruptures import Ruptures

_LINES_PER_BLOCK = 500_000
_MOTION = ["Median", "LSDT", "LSDE"]  # `Median` holds the mean of the logarithm.
_TYPES = dict.fromkeys(["ERF", "GMPE", "IMT"], "category") | dict.fromkeys(_MOTION, "float32")
_TYPES |= {"Source": "str", "Rupture": "str", "Site": "int64"}
_log = logging.getLogger(__name__)


def read_haz01(
    path: Path, catalogue: Ruptures, wanted: Flags, sites: int, model: str, measure: Measure
) -> tuple[Flags, dict[int, Floats]]:
    """The ruptures that have a line, and for those wanted, (site, mean and total and inter)."""
    label, known = _label(path, measure), pd.Index(catalogue.ids)
    present, offered, heard = np.zeros(len(catalogue), bool), set(), np.zeros(sites, bool)
    values = np.full((int(wanted.sum()), sites, 3), np.nan, np.float32)
    row_of = np.cumsum(wanted) - 1
    try:
        with open_bytes(path) as file:
            for block in pd.read_csv(
                file, usecols=list(_TYPES), dtype=_TYPES, chunksize=_LINES_PER_BLOCK
            ):
                offered |= {
                    f"{a} {b}" for a, b in block[["GMPE", "IMT"]].drop_duplicates().to_numpy()
                }
                _refuse(path, block, block["LSDT"].isna(), "is cut short. Copy the file again.")
                block = block[(block["GMPE"] == model) & (block["IMT"] == label)]
                rupture = known.get_indexer(block["Source"] + "-" + block["Rupture"])
                site = block["Site"].to_numpy()
                _refuse(
                    path, block, rupture < 0, "has a rupture that haz01b lacks. Use one export."
                )
                beyond = f"has a site beyond the study's {sites:,}. Export again for its sites."
                _refuse(path, block, (site < 0) | (site >= sites), beyond)
                present[rupture], heard[site], kept = True, True, wanted[rupture]
                values[row_of[rupture[kept]], site[kept]] = block[_MOTION].to_numpy()[kept]
    except InputError:
        raise
    except (ValueError, OverflowError) as error:
        raise InputError(f"{path}: this is not HAZ01 ({error}). Export it again.") from error
    if not present.any():
        raise InputError(
            f"{path}: there is no {model} {label}, only {listing(sorted(offered), 12)}. "
            "Change hazard.opensha.model or hazard.measures, or export it again."
        )
    if not heard[-1]:
        raise InputError(
            f"{path}: {label} ends at site {np.flatnonzero(heard)[-1] + 1:,} of the study's "
            f"{sites:,}. The export is for other sites, or cut short. Export it again."
        )
    return present, {
        index: values[row_of[index]] for index in np.flatnonzero(present & wanted).tolist()
    }


def _label(path: Path, measure: Measure) -> str:
    if measure.kind != "SA":
        return measure.kind
    tenths = int(10 * measure.period + 0.5)
    if not np.isclose(tenths, 10 * measure.period):
        _log.warning(
            f"{path} names periods only to 0.1 s. Its SA{tenths:02d} is taken to be {measure}."
        )
    return f"SA{tenths:02d}"


def _refuse(path: Path, block: pd.DataFrame, bad: Flags, problem: str) -> None:
    if bad.any():
        raise InputError(f"{path}, line {block.index[np.argmax(bad)] + 2}: the line {problem}")

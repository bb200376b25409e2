"""TXT and CSV exports: a line for each rupture, and three columns for each site."""

from pathlib import Path

import numpy as np

from shakeway.base.arrays import Flags, Floats
from shakeway.base.errors import InputError
from shakeway.base.parallel import Progress
from shakeway.files.text import open_bytes
from shakeway.hazard.sources.ruptures import Ruptures


def read_wide(
    path: Path, catalogue: Ruptures, wanted: Flags, sites: int
) -> tuple[Flags, dict[int, Floats]]:
    """The ruptures that have a line, and for those wanted, (site, mean and total and inter)."""
    position = {name.encode(): index for index, name in enumerate(catalogue.ids.tolist())}
    present, values = np.zeros(len(catalogue), bool), {}
    progress = Progress(path.name, len(catalogue))
    with open_bytes(path) as file:
        for number, raw in enumerate(file, 1):
            line = raw.removeprefix(b"\xef\xbb\xbf").replace(b",", b" ").strip()
            if not line or (number == 1 and line[:1].isalpha()):
                continue
            *key, rest = line.split(maxsplit=2)
            index = position.get(b"-".join(key))
            if index is None or present[index]:
                raise InputError(
                    f"{path}, line {number}: the rupture {b'-'.join(key)[:40].decode('latin-1')!r} "
                    "is repeated, or not in src_rup_metadata. Use the files of one export."
                )
            present[index] = True
            # Most lines of a large export are not wanted, and counting their fields is enough.
            if wanted[index] or rest.count(b" ") != 3 * sites - 1:
                numbers = _numbers(rest.split(), sites, f"{path}, line {number}")
                if wanted[index]:
                    values[index] = numbers
            progress.update(index)
    return present, values


def _numbers(cells: list[bytes], sites: int, where: str) -> Floats:
    if len(cells) != 3 * sites:
        raise InputError(
            f"{where}: {len(cells):,} values, where the study's {sites:,} sites need "
            f"{3 * sites:,}. The export is for other sites, or cut short. Export it again."
        )
    try:
        return np.fromiter(map(float, cells), np.float32, len(cells)).reshape(sites, 3)
    except ValueError as error:
        raise InputError(f"{where}: {error}. Export it again.") from error

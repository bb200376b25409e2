"""What OpenSHA needs in order to make an export: a sites file and a command."""

import shlex
from pathlib import Path

from shakeway.assets.sites import Sites
from shakeway.base.measures import parse_measure

# The command line takes a model's long name, while the files carry its short one.
_LONG_NAMES = {"Boore2008": "Boore & Atkinson (2008)", "CY2008": "Chiou & Youngs (2008)"}


def write_sites(path: Path, sites: Sites) -> None:
    """Latitude, longitude and Vs30 with no header. Only the order ties an export to the sites."""
    rows = zip(sites.lat.tolist(), sites.lon.tolist(), sites.vs30.tolist(), strict=True)
    path.write_text("".join(f"{lat},{lon},{vs30:g}\n" for lat, lon, vs30 in rows))


def export_command(sites_file: Path, folder: Path, model: str, measures: list[str]) -> str:
    imts = [f"SA {m.period}" if m.kind == "SA" else m.kind for m in map(parse_measure, measures)]
    lines = [
        ["java", "-Xmx4G", "-jar", "IMEventSetCalculatorCLT.jar"],
        ["--erf", "MeanUCERF2", "--background-seismicity", "Exclude", "--rupture-offset", "5"],
        [
            "--atten-rels",
            _LONG_NAMES.get(model, f"<long name of {model}>"),
            "--imts",
            ",".join(imts),
        ],
        ["--sites", str(sites_file.absolute())],
        ["--output-dir", str(folder.absolute())],
    ]
    return " \\\n    ".join(map(shlex.join, lines))

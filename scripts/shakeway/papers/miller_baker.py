"""Miller & Baker (2013): the subset's checks, and its sensitivity to the return periods fitted."""

from collections.abc import Sequence

import pandas as pd

from shakeway.assets.sites import Sites
from shakeway.figures.style import LINES, Labels, drawing
from shakeway.papers.outputs import Outputs
from shakeway.selection.baseline import Baseline
from shakeway.selection.grid import select_by_program
from shakeway.selection.scores import errors_of
from shakeway.study.selection import GridPoint

_SITES = 12
_ERRORS = {
    "mhce": "MHCE (%)",
    "mpmce_proxy": "MPMCE of the proxy (%)",
    "mpmce_target": "MPMCE of travel time (%)",
}


def sensitivity(
    baseline: Baseline, sites: Sites, counts: Sequence[int], limits: dict[str, int], seed: int
) -> pd.DataFrame:
    """The program of 2013, with no rows for the proxy."""
    rows = []
    for count in counts:
        point = GridPoint(
            method="milp",
            sites=_SITES,
            return_periods=count,
            candidates="one_per_rupture",
            alpha=0,
            **limits,
        )
        subset = select_by_program(baseline, sites, point, seed)
        errors = errors_of(subset, baseline, None, None)
        rows.append(
            {
                "return_periods": count,
                "maps": len(subset.maps),
                **{name: errors[name] for name in _ERRORS},
            }
        )
    return pd.DataFrame(rows).dropna(axis="columns")


def plot_sensitivity(outputs: Outputs, table: pd.DataFrame, labels: Labels) -> None:
    panels = {
        name: label for name, label in {**_ERRORS, "maps": "Maps chosen"}.items() if name in table
    }
    title = f"The program at {_SITES} sites"
    with drawing(
        outputs.figure("return_periods", table), labels, title, len(panels), 4, (3.1, 2.8)
    ) as all_axes:
        for axes, (name, label) in zip(all_axes, panels.items(), strict=True):
            axes.plot(
                table["return_periods"],
                table[name] * (1 if name == "maps" else 100),
                "o-",
                color=LINES["milp"]["color"],
            )
            axes.set(xlabel="Return periods fitted", ylabel=label, ylim=(0, None))
            axes.locator_params(axis="x", integer=True)

"""A paper's figures, each with its numbers."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from shakeway.assets.sites import Sites
from shakeway.base.arrays import Floats
from shakeway.figures.style import Labels
from shakeway.files.results import write_csv


class Outputs:
    def __init__(self, paths: Sequence[Path]) -> None:
        self._paths = paths

    def figure(self, name: str, numbers: pd.DataFrame) -> list[Path]:
        """Write the numbers, and return the files that their figure goes to."""
        ours = [path for path in self._paths if path.stem == name]
        write_csv(next(path for path in ours if path.suffix == ".csv"), numbers, digits=6)
        return [path for path in ours if path.suffix != ".csv"]


def after(paper: str) -> Labels:
    """For figures that rest on models alone, and on no study."""
    return Labels(name=f"after {paper}", synthetic=False, conditional=False)


def draw_grid(axes: Axes, sites: Sites, values: Floats, title: str, **style: Any) -> Any:
    grid = np.reshape(values, (-1, sites.columns))
    width, height = sites.spacing_km * np.array(grid.shape[::-1])
    axes.set(title=title, xlabel="East (km)", ylabel="North (km)")
    axes.grid(False)
    return axes.imshow(grid, origin="lower", extent=(0, width, 0, height), **style)

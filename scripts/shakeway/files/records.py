"""Records of arrays, passed between jobs as .npz files. Nothing is pickled."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

import numpy as np


@dataclass(frozen=True)
class Record:
    """Base of frozen dataclasses whose fields are arrays, numbers or text.

    Give a new field a default, so that the files of earlier releases still load.
    """

    def save(self, path: Path) -> None:
        with path.open("wb") as file:
            np.savez(file, **{each.name: getattr(self, each.name) for each in fields(self)})

    @classmethod
    def load(cls, path: Path) -> Self:
        with np.load(path) as stored:
            arrays = {each.name: stored[each.name] for each in fields(cls) if each.name in stored}
        return cls(**{name: a.item() if a.ndim == 0 else a for name, a in arrays.items()})

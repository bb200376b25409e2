"""Many sets of closed links, held compactly."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import csr_array, vstack

from shakeway.arrays import Flags, Integers, distinct_rows


@dataclass(frozen=True)
class Cases:
    """A sparse matrix over (case, link), with an entry where the link is closed."""

    matrix: csr_array

    @classmethod
    def of(cls, closed: Flags) -> Self:
        return cls(csr_array(closed))

    @classmethod
    def intact(cls, links: int) -> Self:
        return cls.of(np.zeros((1, links), bool))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(vstack([part.matrix for part in parts], format="csr"))

    def __len__(self) -> int:
        return self.matrix.shape[0]

    def closed(self, rows: slice) -> Flags:
        """Over (case, link)."""
        return self.matrix[rows].toarray()

    def distinct(self) -> tuple[Self, Integers]:
        """The distinct cases, and which of them each case is."""
        matrix = self.matrix.sorted_indices()
        first, group = distinct_rows(np.split(matrix.indices, matrix.indptr[1:])[:-1])
        return type(self)(matrix[first]), group

"""Many states of a network, held compactly."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csr_array, vstack

from shakeway.base.arrays import Flags, Floats, Integers


class Conditions(NamedTuple):
    """Over (case, link). The shares that are left of open links are None if all are whole."""

    closed: Flags
    capacity: Floats | None = None
    speed: Floats | None = None


@dataclass(frozen=True)
class Cases:
    """Sparse matrices over (case, link) of the shares lost. A link with no capacity is closed."""

    capacity_loss: csr_array
    speed_loss: csr_array

    @classmethod
    def of(cls, closed: Flags | csr_array) -> Self:
        return cls(csr_array(closed, dtype=np.float32), csr_array(closed.shape, dtype=np.float32))

    @classmethod
    def graded(cls, level: csr_array, losses: Floats) -> Self:
        """`losses` is over (level, capacity and speed)."""
        matrices = [level.astype(np.float32) for _ in range(2)]
        for matrix, loss in zip(matrices, losses.T.astype(np.float32), strict=True):
            matrix.data = loss[matrix.data.astype(np.intp)]
            matrix.eliminate_zeros()
        return cls(*matrices)

    @classmethod
    def intact(cls, links: int) -> Self:
        return cls.of(np.zeros((1, links), bool))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        capacity = vstack([part.capacity_loss for part in parts], format="csr")
        return cls(capacity, vstack([part.speed_loss for part in parts], format="csr"))

    def __len__(self) -> int:
        return self.capacity_loss.shape[0]

    @property
    def closures(self) -> csr_array:
        return self.capacity_loss >= 1

    def take(self, rows: slice | Integers) -> Self:
        return type(self)(self.capacity_loss[rows], self.speed_loss[rows])

    def worse_of(self, other: Self) -> Self:
        capacity = self.capacity_loss.maximum(other.capacity_loss)
        return type(self)(capacity, self.speed_loss.maximum(other.speed_loss))

    def closed(self, rows: slice) -> Flags:
        """Over (case, link)."""
        return self.capacity_loss[rows].toarray() >= 1

    def conditions(self, rows: slice) -> Conditions:
        capacity, speed = self.capacity_loss[rows], self.speed_loss[rows]
        lost = capacity.toarray()
        if not speed.nnz and (capacity.data >= 1).all():
            return Conditions(lost >= 1)
        return Conditions(lost >= 1, np.where(lost >= 1, 1, 1 - lost), 1 - speed.toarray())

    def keys(self) -> Iterator[bytes]:
        """Equal for equal cases."""
        capacity, speed = self.capacity_loss.sorted_indices(), self.speed_loss.sorted_indices()
        entries = [
            np.column_stack([m.indices.astype(np.int32), m.data.view(np.int32)])
            for m in (capacity, speed)
        ]
        for row in range(len(self)):
            parts = (
                each[m.indptr[row] : m.indptr[row + 1]].tobytes()
                for each, m in zip(entries, (capacity, speed), strict=True)
            )
            yield (b"\xff" * 8).join(parts)

    def distinct(self) -> tuple[Self, Integers]:
        """The distinct cases, and which of them each case is."""
        seen: dict[bytes, int] = {}
        group = np.fromiter((seen.setdefault(key, len(seen)) for key in self.keys()), np.int64)
        return self.take(np.unique(group, return_index=True)[1]), group

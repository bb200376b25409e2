"""Array types, and index arithmetic shared by several subjects."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Texts = NDArray[np.str_]


def blocks(count: int, size: int) -> Iterator[slice]:
    """Cut range(count) into consecutive slices of at most `size`."""
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def offsets(counts: Integers) -> Integers:
    """Where each group starts when groups of these sizes lie end to end, and where all end."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def positions_within(counts: Integers) -> Integers:
    """0 to count - 1 for each count in turn: [2, 3] gives [0, 1, 0, 1, 2]."""
    return np.arange(counts.sum()) - np.repeat(offsets(counts)[:-1], counts)


def distinct_rows(rows: Iterable[NDArray[Any]]) -> tuple[Integers, Integers]:
    """The first of each distinct row, in order, and the distinct row that each row equals."""
    seen: dict[bytes, int] = {}
    group = np.fromiter((seen.setdefault(row.tobytes(), len(seen)) for row in rows), np.int64)
    return np.unique(group, return_index=True)[1], group

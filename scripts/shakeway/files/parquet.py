"""Parquet files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow.parquet

from shakeway.base.errors import InputError
from shakeway.files.cells import MOST_CELLS, table_of_frame
from shakeway.files.tables import Table


def is_layer(path: Path) -> bool:
    with _opened(path) as file:
        return b"geo" in (file.metadata.metadata or {})


def read_parquet(path: Path) -> Table:
    with _opened(path) as file:
        cells = file.metadata.num_rows * file.metadata.num_columns
        columns = file.read().to_pydict() if 0 < cells <= MOST_CELLS else {}
    if not columns:
        raise InputError(f"{path}: it has {cells:,} cells. Give from 1 to {MOST_CELLS:,}.")
    return table_of_frame(path, pd.DataFrame(columns, dtype=object))


@contextmanager
def _opened(path: Path) -> Iterator[pyarrow.parquet.ParquetFile]:
    try:
        with pyarrow.parquet.ParquetFile(path) as file:
            yield file
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(f"{path}: the file is cut short or damaged. Copy it again.") from error

"""Parquet files as grids of cells."""

import itertools
from pathlib import Path

from outlive.core.numbers import Cell
from outlive.inputs.cells import Row, Sheet, kept_rows, require_size, stored_cell


def read_parquet(content: bytes, path: Path) -> Sheet:
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(content))
    require_size(path, file.metadata.num_rows * file.metadata.num_columns)
    table = file.read(use_threads=False)
    columns = [  # through text, so that a 32-bit 0.1 is 0.1
        (column.cast(pa.string()).cast(pa.float64()) if column.type == pa.float32() else column).to_pylist()
        for column in table.columns
    ]
    names: list[Cell] = [
        "" if name.startswith("__index_level_") else name.strip() for name in table.column_names
    ]
    rows = (
        Row(k, [stored_cell(value) for value in values])
        for k, values in enumerate(zip(*columns, strict=True), 1)
    )
    return Sheet(str(path), kept_rows(path, itertools.chain([Row(0, names)], rows)))

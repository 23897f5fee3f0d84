"""Parquet files as grids of cells."""

import io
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
    table = table.select(
        sorted(range(table.num_columns), key=lambda k: "__index_level_" not in table.field(k).name)
    )
    columns = [  # through text, so that a 32-bit 0.1 is 0.1
        (column.cast(pa.string()).cast(pa.float64()) if column.type == pa.float32() else column).to_pylist()
        for column in table.columns
    ]
    names: list[Cell] = [
        "" if name.startswith("__index_level_") else name.strip() for name in table.column_names
    ]
    for k, field in enumerate(table.schema):
        if b"pandas.period" in (field.metadata or {}).values() or "pandas.period" in str(field.type):
            columns[k] = _periods(content, field.name)
    for index in (table.schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(index, dict) and (index["name"] or index["start"] > 1):  # a range, which has no column
            names.insert(0, str(index["name"] or ""))
            columns.insert(0, range(index["start"], index["stop"], index["step"]))
    rows = (
        Row(k, [stored_cell(value) for value in values])
        for k, values in enumerate(zip(*columns, strict=True), 1)
    )
    return Sheet(str(path), kept_rows(path, itertools.chain([Row(0, names)], rows)))


def _periods(content: bytes, name: str) -> list[str | None]:
    """pandas stores a period as a count from 1970, in a unit that only it knows. This gives its last day."""
    import pandas as pd

    frame = pd.read_parquet(io.BytesIO(content), use_threads=False)
    if name in frame.columns:
        periods = frame[name]
    else:
        level = name.removeprefix("__index_level_").removesuffix("__")
        periods = frame.index.get_level_values(name if level == name else int(level))
    return [None if period is pd.NaT else period.strftime("%Y-%m-%d") for period in periods]

"""Histories, life tables and scenario sets as versioned Parquet files."""

import contextlib
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from outlive.core.arrays import Array
from outlive.core.life_table import LifeTable
from outlive.core.returns import History, Paths
from outlive.store.archive import reading, require_format
from outlive.store.files import FORMAT_VERSION, File, write_files

BATCH_ROWS = 8192


def _arrow(values: Array) -> pa.Array:
    """Here and in reading, PyArrow's own conversions would import pandas and double a job's start-up."""
    values = np.ascontiguousarray(values)
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, pa.py_buffer(values)])


def _write(path: File, kind: str, columns: dict[str, Array], source: str, **more: Sequence[str]) -> None:
    given = {key: texts for key, texts in more.items() if texts}
    header = json.dumps({"format_version": FORMAT_VERSION, "kind": kind, "source": source, **given})
    buffer = pa.BufferOutputStream()
    table = pa.Table.from_arrays(
        [_arrow(values) for values in columns.values()], list(columns), metadata={"outlive": header}
    )
    pq.write_table(table, buffer, compression="zstd", write_page_checksum=True)
    write_files({path: buffer.getvalue().to_pybytes()})


@contextlib.contextmanager
def _opened(path: File, kind: str) -> Iterator[tuple[pq.ParquetFile, dict[str, Any]]]:
    """Yield the file, and the `source` and `groups` from its header."""
    with reading(path), Path(path).open("rb") as opened:
        file = pq.ParquetFile(opened, page_checksum_verification=True)
        header: dict[str, Any] = json.loads(file.schema_arrow.metadata[b"outlive"])
        require_format(path, header, kind)
        yield file, {"source": header["source"], "groups": tuple(header.get("groups", ()))}


def _read(path: File, kind: str) -> tuple[dict[str, Array], dict[str, Any]]:
    with _opened(path, kind) as (file, header):
        table = file.read(use_threads=False)
        columns = [
            np.concatenate([np.from_dlpack(chunk) for chunk in column.chunks]) for column in table.columns
        ]
        return dict(zip(table.column_names, columns, strict=True)), header


def history_columns(history: History) -> dict[str, Array]:
    inflation = {} if history.inflation is None else {"inflation": history.inflation}
    return {"year": history.years, **dict(zip(history.assets, history.returns.T, strict=True)), **inflation}


def life_table_columns(table: LifeTable) -> dict[str, Array]:
    return {"age": table.ages, **table.rates}


def paths_columns(paths: Paths) -> dict[str, Array]:
    count, years, _ = paths.returns.shape
    keys = {"scenario": np.repeat(np.arange(count), years), "t": np.tile(np.arange(1, years + 1), count)}
    return keys | {name: paths.returns[:, :, i].ravel() for i, name in enumerate(paths.assets)}


def save_history(path: File, history: History, warnings: Sequence[str] = ()) -> None:
    _write(
        path, "a history", history_columns(history), history.source, groups=history.groups, warnings=warnings
    )


def load_history(path: File) -> History:
    columns, header = _read(path, "a history")
    years, inflation = columns.pop("year"), columns.pop("inflation", None)
    return History(tuple(columns), years, np.column_stack(list(columns.values())), inflation, **header)


def save_life_table(path: File, table: LifeTable, warnings: Sequence[str] = ()) -> None:
    _write(path, "a life table", life_table_columns(table), table.source, warnings=warnings)


def load_life_table(path: File) -> LifeTable:
    columns, header = _read(path, "a life table")
    return LifeTable(columns.pop("age"), columns, header["source"])


def save_paths(path: File, paths: Paths, warnings: Sequence[str] = ()) -> None:
    _write(path, "scenarios", paths_columns(paths), paths.source, warnings=warnings)


def load_warnings(*paths: File) -> list[str]:
    """Return the doubts about the data that were stored with these files."""
    found = []
    for path in paths:
        with reading(path):
            found += json.loads(pq.read_schema(path).metadata[b"outlive"]).get("warnings", [])
    return list(dict.fromkeys(found))


def load_paths(path: File) -> Paths:
    """In batches: a whole table and its copies would take longer than simulating it."""
    with _opened(path, "scenarios") as (file, header):
        source = header["source"]
        assets = [name for name in file.schema_arrow.names if name not in ("scenario", "t")]
        returns, done, years = np.empty((file.metadata.num_rows, len(assets))), 0, 0
        for batch in file.iter_batches(BATCH_ROWS, use_threads=False):
            columns = [np.from_dlpack(batch[name]) for name in assets]
            returns[done : done + len(batch)] = np.column_stack(columns)
            done, years = done + len(batch), max(years, int(np.from_dlpack(batch["t"]).max()))
        if done < len(returns):
            raise ValueError("rows are missing")
        return Paths(tuple(assets), returns.reshape(-1, years, len(assets)), source=source)

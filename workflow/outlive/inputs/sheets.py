"""Any table file as a grid of cells: CSV, TSV, aligned text, .xlsx or Parquet."""

import csv
import datetime
import io
import itertools
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from outlive.core import limits
from outlive.core.errors import InputError
from outlive.core.names import plain, suggestion
from outlive.core.numbers import Cell, Number, is_number
from outlive.inputs.dates import is_date
from outlive.inputs.text import decode, read_bytes

#: 65, 65.0, 65–66, 110+, 100 and older
AGE = re.compile(
    r"([0-9]{1,3})(?:[.,]0+)?(?: ?(?:[-–—]|to) ?([0-9]{1,3})| ?(\+|(?:years )?(?:and|or) (?:over|older)))?",
    re.I,
)
ALIGNED = " "


class Row(NamedTuple):
    line: int
    cells: list[Cell]


@dataclass(frozen=True)
class Sheet:
    name: str  #: the file, and the sheet of a workbook
    rows: list[Row]  #: without the empty ones
    separator: str | None = None  #: None for formats that store cells


def is_datum(cell: Cell) -> bool:
    """Whether a cell is a number, a date or an age."""
    if not isinstance(cell, str):
        return True
    return bool(re.search(r"\d", cell)) and (is_number(cell) or is_date(cell) or bool(AGE.fullmatch(cell)))


def read_sheet(path: Path, sheet: str | None, encoding: str | None, remarks: list[str]) -> Sheet:
    """The file's content decides how it is read, not its name."""
    content = read_bytes(path, limits.TABLE_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old .xls workbook, or has a password. Save it as .xlsx or CSV")
    if content.startswith((b"PAR1", b"PK\x03\x04")):
        try:
            return _parquet(content, path) if content.startswith(b"PAR1") else _workbook(content, path, sheet)
        except InputError:
            raise
        except Exception as error:  # the two libraries raise a dozen kinds on a damaged file
            raise InputError(
                f"{path} is damaged, or is not an .xlsx or Parquet file ({type(error).__name__}). Save it"
                " again"
            ) from None
    text = decode(content, path, encoding, remarks)
    if re.match(r"\s*(<!doctype|<html|<\?xml|%PDF)", text, re.I):
        raise InputError(f"{path} is a web page or a document, not a table. Copy its table into a CSV file")
    try:
        separator = _separator(text)
        _require_size(path, text.count(separator) // (1 + (separator == ALIGNED)) + text.count("\n"))
        rows = _kept(path, _split(text, separator))
    except csv.Error as error:
        raise InputError(f"{path} cannot be split into cells ({error}). Look for an unclosed quote") from None
    return Sheet(str(path), rows, separator)


def _require_size(path: Path, cells: int) -> None:
    if cells > limits.CELLS:
        raise InputError(
            f"{path} has more than the limit of {limits.CELLS:,} cells. Cut it down to what is needed"
        )


def _kept(path: Path, rows: Iterator[Row]) -> list[Row]:
    kept, cells = [], 0
    for row in rows:
        cells += len(row.cells) + 1
        _require_size(path, cells)
        if len(row.cells) > limits.COLUMNS:
            raise InputError(
                f"{path}, line {row.line}: more than the limit of {limits.COLUMNS:,} columns. Remove some"
            )
        if any(cell != "" for cell in row.cells):
            kept.append(row)
    return kept


def _separator(text: str) -> str:
    """The separator under which lines fall apart into numbers most cleanly."""
    if declared := re.match(r'"?sep=([\t;,|])"?\n', text, re.I):
        return declared[1]
    sample = "\n".join(text[:200_000].split("\n")[:300])
    scores = {}
    for separator in ("\t", ";", "|", ",", ALIGNED):
        filled = [[cell for cell in row.cells[:50] if cell != ""] for row in _split(sample, separator, False)]
        scores[separator] = sum(sum(map(is_datum, cells)) / len(cells) for cells in filled if len(cells) > 1)
    return next(separator for separator, score in scores.items() if score >= 0.7 * max(scores.values()))


def _split(text: str, separator: str, whole: bool = True) -> Iterator[Row]:
    if separator == ALIGNED:
        yield from _aligned(text.split("\n"))
        return
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if sum(cell.count("\n") for cell in cells) > 3 and whole:  # a stray quote swallows rows
                raise csv.Error(f"the quote on line {line} runs on to line {reader.line_num}")
            yield Row(line, [" ".join(cell.split()) for cell in cells])
            line = reader.line_num + 1
    except csv.Error:
        if whole:
            raise


def _aligned(lines: list[str]) -> Iterator[Row]:
    """Split at spaces; but at runs of spaces where that fits the table, so that names may hold one."""

    def words(line: str) -> list[Cell]:
        line = re.sub(r"(?<=\d) %", "%", re.sub(r"(?<=\d) and (over|older)", "+", line))
        return [word.strip('"') for word in re.findall(r'"[^"]*"|[^ \t]+', line)]

    def phrases(line: str) -> list[Cell]:
        return [phrase.strip('" ') for phrase in re.split(r"\t| {2,}", line.strip()) if phrase.strip()]

    widths: Counter[int] = Counter()
    for line in lines[:300]:
        for cells in (phrases(line), words(line)):
            if len(cells) > 1 and all(map(is_datum, cells[1:50])):
                widths[len(cells)] += 1
                break
    width = max(widths, key=widths.__getitem__, default=0)
    for number, line in enumerate(lines, 1):
        wide = phrases(line)
        yield Row(number, wide if len(wide) == width else words(line))


def _cell(value: Any, percent: bool = False) -> Cell:
    if value is None or value != value:
        return ""
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        return Number(float(value) * 100, "%") if percent else Number(float(value))
    return " ".join(str(value).split())


def _workbook(content: bytes, path: Path, wanted: str | None) -> Sheet:
    import openpyxl

    if (
        sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(content)).infolist())
        > 10 * limits.TABLE_BYTES
    ):
        raise InputError(f"{path} unpacks to more than {limits.TABLE_BYTES / 1e8:g} GB. Save only the table")

    def cell(source: Any) -> Cell:
        style = source.number_format or ""
        if "%" in re.sub(r'"[^"]*"|\\.', "", style):
            return _cell(source.value, percent=True)
        found = _cell(source.value)
        return Number(found.value, "%") if "%" in style and isinstance(found, Number) else found

    found = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        pages = [page for page in book.worksheets if wanted is None or plain(page.title) == plain(wanted)]
        if not pages:
            raise InputError(f"{path} has no sheet '{wanted}'. {suggestion(str(wanted), book.sheetnames)}")
        for page in pages:
            page.reset_dimensions()  # some programs store a wrong size, which would cut the table short
            rows = _kept(
                path, (Row(k, [cell(c) for c in cells]) for k, cells in enumerate(page.iter_rows(), 1))
            )
            if len(pages) == 1 or sum(sum(map(is_datum, row.cells)) > 1 for row in rows[:200]):
                found[page.title] = rows
    if len(found) != 1:
        raise InputError(
            f"{path} has the sheets {', '.join(found or book.sheetnames)}. Choose one with `sheet`"
        )
    ((title, rows),) = found.items()
    return Sheet(f"{path}, sheet '{title}'", rows)


def _parquet(content: bytes, path: Path) -> Sheet:
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(content))
    _require_size(path, file.metadata.num_rows * file.metadata.num_columns)
    table = file.read(use_threads=False)
    columns = [  # through text, so that a 32-bit 0.1 is 0.1
        (column.cast(pa.string()).cast(pa.float64()) if column.type == pa.float32() else column).to_pylist()
        for column in table.columns
    ]
    names: list[Cell] = [
        "" if name.startswith("__index_level_") else name.strip() for name in table.column_names
    ]
    rows = (
        Row(k, [_cell(value) for value in values]) for k, values in enumerate(zip(*columns, strict=True), 1)
    )
    return Sheet(str(path), _kept(path, itertools.chain([Row(0, names)], rows)))

"""A grid of cells, as every format is read."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from outlive.core import limits
from outlive.core.errors import InputError
from outlive.core.numbers import Cell, Number, is_number
from outlive.inputs.dates import is_date

#: 65, 65.0, 65–66, 110+, 100 and older
AGE = re.compile(
    r"([0-9]{1,3})(?:[.,]0+)?(?: ?(?:[-–—]|to) ?([0-9]{1,3})| ?(\+|(?:years )?(?:and|or) (?:over|older)))?",
    re.I,
)
ALIGNED = " "
UNCALCULATED = "#FORMULA"  #: stands for a formula whose result was not saved
RECALCULATE = (
    "this formula has no saved result. Open the workbook in a spreadsheet program, and save it again"
)


class Row(NamedTuple):
    line: int
    cells: list[Cell]


@dataclass(frozen=True)
class Sheet:
    name: str  #: the file, and the sheet of a workbook
    rows: list[Row]  #: without the empty ones
    separator: str | None = None  #: None for formats that store cells
    hidden: frozenset[int] = frozenset()  #: columns
    from_1904: bool = False  #: whether its day numbers count from that year
    first_column: int = 0  #: Those before it were cut off.


def is_datum(cell: Cell) -> bool:
    """Whether a cell is a number, a date or an age."""
    if not isinstance(cell, str):
        return True
    return bool(re.search(r"\d", cell)) and (is_number(cell) or is_date(cell) or bool(AGE.fullmatch(cell)))


def require_size(path: Path, cells: int) -> None:
    if cells > limits.CELLS:
        raise InputError(
            f"{path} has more than the limit of {limits.CELLS:,} cells. Cut it down to what is needed"
        )


def kept_rows(path: Path, rows: Iterator[Row]) -> list[Row]:
    kept, cells = [], 0
    for row in rows:
        cells += len(row.cells) + 1
        require_size(path, cells)
        if len(row.cells) > limits.COLUMNS:
            raise InputError(
                f"{path}, line {row.line}: more than the limit of {limits.COLUMNS:,} columns. Remove some"
            )
        if any(cell != "" for cell in row.cells):
            kept.append(row)
    return kept


def stored_cell(value: Any, percent: bool = False) -> Cell:
    if value is None or value != value:
        return ""
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        return Number(float(value) * 100, "%") if percent else Number(float(value))
    return " ".join(str(value).split())

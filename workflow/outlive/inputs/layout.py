"""Places in a sheet as a spreadsheet names them, and a view of its top for a refusal."""

import re
from dataclasses import replace

from outlive.inputs.cells import Row, Sheet
from outlive.inputs.dates import cell_text
from outlive.inputs.options import RANGE

MOST_COLUMNS = 14


def letters(column: int) -> str:
    """Return A for 0, and AA for 26."""
    return (letters(column // 26 - 1) if column > 25 else "") + chr(ord("A") + column % 26)


def column_at(name: str) -> int:
    return sum(26**k * (ord(letter) - ord("A") + 1) for k, letter in enumerate(name.upper()[::-1])) - 1


def cut(sheet: Sheet, cells: str) -> tuple[Sheet, int]:
    """Return the sheet without what is beside or below the range, and the range's first row."""
    left, top, right, bottom = re.findall(RANGE, cells)[0]
    first, end = column_at(left), column_at(right) + 1
    rows = [Row(row.line, row.cells[first:end]) for row in sheet.rows if row.line <= int(bottom or row.line)]
    rows = [row for row in rows if any(cell != "" for cell in row.cells)]
    return replace(sheet, rows=rows, first_column=first, hidden=frozenset()), int(top or 0)


def preview(sheet: Sheet, rows: list[Row], wanted: list[int]) -> str:
    """Lay out the rows under their columns' letters. Of a wide sheet, show the first and the `wanted`."""
    width = max((len(row.cells) for row in rows), default=0)
    columns = sorted(list(dict.fromkeys([0, *wanted, *range(width)]))[:MOST_COLUMNS])
    grid = [["", *(letters(sheet.first_column + k) for k in columns)]]
    for row in rows:
        texts = [cell_text(row.cells[k]) if k < len(row.cells) else "" for k in columns]
        texts = ["".join(filter(str.isprintable, text)) for text in texts]
        grid.append([str(row.line), *(text if len(text) < 15 else f"{text[:13]}…" for text in texts)])
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in grid]
    more = (
        [f"  Its last column is {letters(sheet.first_column + width - 1)}."] if width > len(columns) else []
    )
    return "\n".join(lines + more)

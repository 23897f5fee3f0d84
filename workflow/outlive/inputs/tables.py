"""The one table reader: finds the tables in a grid, among titles, notes and totals."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from outlive.core.errors import InputError
from outlive.core.names import plain, suggestion
from outlive.core.numbers import Cell, Number, decimal_mark, is_missing, parse_number
from outlive.inputs.cells import ALIGNED, RECALCULATE, UNCALCULATED, Row, Sheet, is_datum
from outlive.inputs.dates import cell_text, is_date, parse_date
from outlive.inputs.options import TableSource
from outlive.inputs.sheets import read_sheet

KEY_NAMES = re.compile(r"year|date|age|x|scenario")
UNIT = re.compile(
    r"[\[(]?(in )?(%|percent|pct|fraction|decimal|usd|\$|years?|yyyy.*|units?|p\.a\.|% p\.a\.)?[\])]?", re.I
)
SUMMARY = re.compile(
    r"(arithmetic |geometric |grand"
    r" )?(average|avg|mean|median|total|sum|min|max|st(andar)?d|stdev|sd|vol|variance"
    r"|cagr|annuali[sz]ed|cumulative|count|sharpe|best|worst|source|note|mittelwert|moyenne|\d{4} ?(to)?"
    r" \d{4}$|.*\bytd\b)"
)


@dataclass
class Table:
    """A header with its rows of data, as text until a reader asks for numbers."""

    sheet: Sheet
    header: list[str]
    rows: list[Row]
    above: list[Row] = field(default_factory=list)  #: the rows of text before the data, header included
    units: list[str] = field(default_factory=list)  #: a row of units under the header
    across: list[int] | None = None  #: if the file has this table on its side, each column's line

    def cell(self, row: Row, column: int) -> Cell:
        return row.cells[column] if column < len(row.cells) else ""

    def column(self, column: int) -> list[Cell]:
        return [self.cell(row, column) for row in self.rows]

    def find(self, pattern: str) -> list[int]:
        """The columns whose `plain` name matches."""
        return [k for k, name in enumerate(self.header) if re.fullmatch(pattern, plain(name))]

    def where(self, row: Row, column: int, label: object = "") -> str:
        word = "line" if self.sheet.separator else "row"
        name = f"'{self.header[column]}'" if self.header[column] else column + 1
        if self.across:
            return (
                f"{self.sheet.name}, {word} {self.across[column]} ({name}), column"
                f" '{cell_text(row.cells[0])}'"
            )
        return f"{self.sheet.name}, {word} {row.line}{f' ({label})' if label != '' else ''}, column {name}"

    @property
    def title(self) -> str:
        """The `plain` text above the data, the header included."""
        return plain(" ".join(cell_text(cell) for row in self.above for cell in row.cells))

    def named(self, name: str, option: str) -> int:
        """The one column that an option names."""
        exact = [k for k, heading in enumerate(self.header) if heading == " ".join(name.split())]
        found = exact or self.find(re.escape(plain(name)))
        if len(found) > 1:
            raise InputError(f"{self.sheet.name}: several columns are named '{name}'. Rename all but one")
        if not found:
            raise InputError(
                f"{self.sheet.name} has no column '{name}', which `{option}` names."
                f" {suggestion(name, self.header)}"
            )
        return found[0]

    def keep_rows(self, wanted: dict[str, str]) -> None:
        """Those with these values."""
        for name, value in wanted.items():
            k = self.named(name, "rows")
            labels = [cell_text(cell) for cell in self.column(k)]
            if plain(value) not in map(plain, labels):
                raise InputError(
                    f"{self.sheet.name}: no row has '{value}' under '{name}'. {suggestion(value, labels)}"
                )
            self.rows = [
                row for row, label in zip(self.rows, labels, strict=True) if plain(label) == plain(value)
            ]

    def groups_hint(self, keys: list[int]) -> str:
        """How to choose among the groups of a long table, if it looks like one."""
        for k, name in enumerate(self.header):
            labels = list(dict.fromkeys(map(cell_text, self.column(k))))
            rows = {tuple(self.cell(row, column) for column in (k, *keys)) for row in self.rows}
            if k not in keys and 1 < len(labels) <= len(self.rows) / 2 and len(rows) == len(self.rows):
                return f"It has rows for each '{name}'. Choose one with `rows`, as in {{{name}: {labels[0]}}}"
        return ""

    def drop_summaries(self, key: int, remarks: list[str]) -> None:
        """Leave out rows labeled 'Average', 'Total' and the like."""
        labels = [cell_text(cell) for cell in self.column(key)]
        dropped = [bool(SUMMARY.match(plain(label))) for label in labels]
        if any(dropped):
            names = ", ".join(f"'{label}'" for label, drop in zip(labels, dropped, strict=True) if drop)
            remarks.append(f"{self.sheet.name}: left out the rows labeled {names}")
            self.rows = [row for row, drop in zip(self.rows, dropped, strict=True) if not drop]

    def decimal(self, columns: Iterable[int], chosen: str | None) -> str:
        """The decimal mark of these columns."""
        columns = list(columns)
        mark = chosen or decimal_mark(self.cell(row, k) for row in self.rows for k in columns)
        if mark:
            return mark
        row, k = next((row, k) for row in self.rows for k in columns if not decimal_mark([self.cell(row, k)]))
        if self.sheet.separator == "," and "." in cell_text(row.cells[k]):
            return "."
        raise InputError(
            f"{self.where(row, k)}: the mark in '{row.cells[k]}' could be decimal or for thousands. "
            "Set `decimal` to '.' or ','"
        )

    def number(self, row: Row, column: int, decimal: str, label: object = "", fix: str = "") -> Number:
        """The number in a cell of a whole row, or an error that names the cell."""
        width = len(self.header)
        if len(row.cells) != width and (
            any(row.cells[width:]) or (self.sheet.separator and len(row.cells) < width)
        ):
            raise InputError(
                f"{self.sheet.name}, line {row.line}{f' ({label})' if label != '' else ''}: {len(row.cells)}"
                f" cells under {width} column names. Fill in what is missing, or quote cells that hold the"
                " separator"
            )
        cell = self.cell(row, column)
        if number := parse_number(cell, decimal):
            return number
        if cell == UNCALCULATED:
            fault = RECALCULATE
        elif is_missing(cell):
            fault = f"the value is missing{f' ({cell})' if cell else ''}. Fill it in{fix}"
        else:
            fault = f"'{cell_text(cell)[:40]}' is not a number with the decimal mark '{decimal}'. Correct it"
        raise InputError(f"{self.where(row, column, label)}: {fault}")


def read_tables(source: TableSource, remarks: list[str]) -> list[Table]:
    """Every table in the file, or the one that `source.table` chooses. There is at least one."""
    sheet = read_sheet(Path(source.file), source.sheet, source.encoding, remarks)
    tables = _on_its_side(sheet) or _upright(sheet)
    if not tables:
        raise InputError(
            f"{sheet.name} has no rows of numbers. It needs a row of column names, then the data"
        )
    if any(len(table.rows) > 1 for table in tables):  # a lone row like "Period, 1985, 2015" is a title
        tables = [table for table in tables if len(table.rows) > 1 or is_datum(table.rows[0].cells[0])]
    for table in tables:
        _name_by_field(table)
    if source.table is None:
        return tables
    if source.table > len(tables):
        raise InputError(f"{sheet.name} has {len(tables)} table(s). Set `table` to at most that")
    return [tables[source.table - 1]]


def _name_by_field(table: Table) -> None:
    """pandas writes a header of two levels as two rows, as in yfinance's fields and tickers."""
    levels = {plain(row.cells[0]): list(map(cell_text, row.cells[1:])) for row in table.above}
    if "price" in levels and "ticker" in levels:
        pairs = zip(levels["price"], levels["ticker"], strict=False)
        several = len(set(levels["ticker"])) > 1
        table.header = ["Date", *(f"{field} {ticker}" if several else field for field, ticker in pairs)]


def only_table(tables: list[Table], usable: Callable[[Table], object]) -> Table:
    """The one usable table; else the largest, so that its reader can say what it lacks."""
    found = [table for table in tables if usable(table)]
    if len(found) > 1:
        starts = ", ".join(f"{tables.index(table) + 1} ({_label(table)})" for table in found[:10])
        raise InputError(f"{found[0].sheet.name} holds several tables: {starts}. Choose one with `table`")
    return found[0] if found else max(tables, key=lambda table: len(table.rows))


def _label(table: Table) -> str:
    titles = [cell_text(row.cells[0])[:120] for row in table.above[:-1] if len(_filled(row)) == 1]
    return ": ".join([f"from line {table.rows[0].line}", *titles[-1:]])


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""]


def _is_data(row: Row, sheet: Sheet, current: Table | None) -> bool:
    cells = _filled(row)
    if current and len(cells) > 1 and is_datum(cells[0]) and is_datum(cells[1]) and is_datum(cells[-1]):
        return True
    words = [cell for cell in cells if not is_datum(cell) and not is_missing(cell)]
    numbers = sum(map(is_datum, cells))
    if row.line == 0 or not numbers or any(KEY_NAMES.fullmatch(plain(word)) for word in words):
        return False
    if not words:
        return len(row.cells) > 1
    full_width = current is not None and len(row.cells) == len(current.rows[0].cells)
    if sheet.separator == ALIGNED and 2 * len(words) > len(cells):
        return full_width and is_date(cells[0])
    return numbers > 1 or (full_width and (is_datum(cells[0]) or (is_datum(cells[-1]) and len(cells) == 2)))


def _heading(text: list[Row], first: Row) -> tuple[list[str], list[str]]:
    """The column names and the row of units, if any, among the rows of text above a table's first row."""
    heads = [
        [cell_text(cell) for cell in row.cells] for row in text if len(_filled(row)) > 1 or row.cells[0] == ""
    ]
    heads = [head for head in heads if not re.fullmatch("[-=:+_]*", "".join(head))]
    units = heads.pop() if len(heads) > 1 and all(UNIT.fullmatch(cell) for cell in heads[-1][1:]) else []
    header = heads[-1] if heads else []
    one_short = header and header[0] and len(header) == len(first.cells) - 1 and first.cells[-1] != ""
    if one_short and not any(KEY_NAMES.fullmatch(plain(name)) for name in header):
        header.insert(0, "")  # the first column has no name, as R and pandas print it
    while header and not header[-1] and not any(first.cells[len(header) - 1 :]):
        header.pop()
    return header, units


def _first_with_a_slip(row: Row, text: list[Row]) -> bool:
    """A dated row under a header of two names is data, even if its value is not a number."""
    if not text or len(_filled(text[-1])) != 2 or len(_filled(row)) != 2:
        return False
    return bool(re.search(r"\b(date|year)$", plain(text[-1].cells[0]))) and is_date(row.cells[0])


def _upright(sheet: Sheet) -> list[Table]:
    tables: list[Table] = []
    text: list[Row] = []
    for row in sheet.rows:
        if not _is_data(row, sheet, tables[-1] if tables else None) and not _first_with_a_slip(row, text):
            text.append(row)
            continue
        if text or not tables:
            header, units = _heading(text, row)
            note = sheet.separator == ALIGNED and len(header) != len(row.cells)
            if not tables or (header and not note):
                tables.append(Table(sheet, header, [], text, units))
        tables[-1].rows.append(row)
        text = []
    return tables


def _on_its_side(sheet: Sheet) -> list[Table]:
    """A table with the dates across and a row for each series, turned upright."""
    for k, (head, below) in enumerate(zip(sheet.rows[:50], sheet.rows[1:], strict=False)):
        start = next(i for i, cell in enumerate(below.cells) if cell != "")
        if is_datum(below.cells[start]) or sum(map(is_datum, below.cells)) < 2:
            continue
        if sheet.separator == ALIGNED and is_date(head.cells[0]):
            head = Row(head.line, ["", *head.cells])
        labels = [
            cell
            for cell in head.cells[start + 1 :]
            if cell != "" and not SUMMARY.match(plain(cell_text(cell)))
        ]
        years = {date.year for cell in labels if (date := parse_date(cell) or parse_date(cell, "dmy"))}
        mostly_dates = sum(map(is_date, labels)) >= max(2, 0.8 * len(labels))
        if not mostly_dates or max(years) - min(years) > 2 * len(labels) or is_datum(head.cells[start]):
            continue
        series = [row for row in sheet.rows[k + 1 :] if _is_data(row, sheet, None)]
        for row in series:
            if any(row.cells[len(head.cells) :]) or (
                sheet.separator == ALIGNED and len(row.cells) < len(head.cells)
            ):
                raise InputError(
                    f"{sheet.name}, line {row.line}: {len(row.cells)} cells under {len(head.cells)} headings."
                    " Give each date one value"
                )
        series = [row for row in series if not re.fullmatch("average|mean|total", plain(row.cells[start]))]
        width = len(head.cells)
        grid = [(row.cells + [""] * width)[start:width] for row in [head, *series]]
        names, *columns = (list(cells) for cells in zip(*grid, strict=True))
        rows = [Row(head.line, cells) for cells in columns if any(cells)]
        header = ["date", *map(cell_text, names[1:])]
        return [Table(sheet, header, rows, sheet.rows[:k], across=[row.line for row in [head, *series]])]
    return []

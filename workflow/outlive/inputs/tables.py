"""The one table reader: finds the tables in a grid, among titles, notes and totals."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any

from outlive.core.errors import InputError
from outlive.core.names import plain, suggestion
from outlive.core.numbers import Cell, Number, decimal_mark, is_missing, is_number, parse_number
from outlive.inputs.cells import ALIGNED, RECALCULATE, UNCALCULATED, Row, Sheet, is_datum
from outlive.inputs.dates import cell_text, is_date, parse_date
from outlive.inputs.layout import cut, letters, preview
from outlive.inputs.options import TableSource
from outlive.inputs.sheets import read_sheet
from outlive.inputs.soa import from_export
from outlive.inputs.units import PERCENT_NAME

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
    groups: list[str] = field(default_factory=list)  #: what the rows above the header say of each column

    def heading(self, column: int) -> str:
        """Return the column's name joined to the headings above it, as in 'Loaded Male'."""
        return " ".join([*self.groups[column : column + 1], self.header[column]]).strip()

    def place(self, column: int) -> str:
        return (
            f"row {self.across[column]}"
            if self.across
            else f"column {letters(self.sheet.first_column + column)}"
        )

    def listed(self, columns: list[int]) -> str:
        return ", ".join(f"'{self.heading(k)}' in {self.place(k)}" for k in columns[:12])

    def span(self, sound: list[Row]) -> str | None:
        """Return the range of the longest run of these rows."""
        lines = {row.line for row in sound}
        runs = groupby(sorted(row.line for row in self.rows), lines.__contains__)
        run = max((list(run) for kept, run in runs if kept), key=len, default=[])
        first, last = self.sheet.first_column, self.sheet.first_column + len(self.header) - 1
        return f"{letters(first)}{run[0]}:{letters(last)}{run[-1]}" if run and not self.across else None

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

    def matches(self, name: str) -> list[int]:
        """Find a column by its own name, by its whole heading, or by its place."""
        columns = range(len(self.header))
        exact = [k for k in columns if self.header[k] == " ".join(name.split())]
        spellings = [
            (self.header[k], PERCENT_NAME.sub("", self.header[k]), self.heading(k), self.place(k))
            for k in columns
        ]
        return exact or [k for k in columns if plain(name) in map(plain, spellings[k])]

    def named(self, name: str, option: str) -> int:
        """Return the one column that an option names."""
        found = self.matches(name)
        if len(found) > 1:
            reason = (
                f"several columns are named '{name}': {self.listed(found)}. Say which one `{option}` means"
            )
            raise LayoutError(self, f"{self.sheet.name}: {reason}", found)
        if not found:
            hint = suggestion(name, filter(None, self.header))
            raise LayoutError(
                self, f"{self.sheet.name} has no column '{name}', which `{option}` names. {hint}"
            )
        return found[0]

    def keep_rows(self, wanted: dict[str, str]) -> None:
        """Keep those with these values. A table on its side had them chosen before it was turned."""
        for name, value in () if self.across else wanted.items():
            k = self.named(name, "rows")
            labels = [cell_text(cell) for cell in self.column(k)]
            if plain(value) not in map(plain, labels):
                raise InputError(
                    f"{self.sheet.name}: no row has '{value}' under '{name}'. {suggestion(value, labels)}"
                )
            self.rows = [
                row for row, label in zip(self.rows, labels, strict=True) if plain(label) == plain(value)
            ]

    def repeated(self, row: Row, keys: list[int], what: str) -> "LayoutError":
        """Refuse a row whose `keys` another has too. In a long table, find the columns that part them."""
        twins = [one for one in self.rows if all(self.cell(one, k) == self.cell(row, k) for k in keys)]
        reason, chosen = f"{self.where(row, keys[0])}: {what} appears twice", {}
        for k in sorted(range(len(self.header)), key=lambda k: is_datum(self.cell(row, k))):
            same = [one for one in twins if self.cell(one, k) == self.cell(twins[0], k)]
            if len(same) < len(twins) and len(set(self.column(k))) <= len(self.rows) / 2:
                name = self.header[k] if self.matches(self.header[k]) == [k] else self.place(k)
                twins, chosen[name] = same, cell_text(self.cell(twins[0], k))
        if not chosen or len(twins) > 1:
            others = self.span([one for one in self.rows if one is not row])
            return LayoutError(self, f"{reason}. Correct it, or choose a `range`", range=others)
        example = ", ".join(f"{name}: {value}" for name, value in chosen.items())
        return LayoutError(self, f"{reason}. Choose a group with `rows`, as in {{{example}}}", rows=chosen)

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
        if self.sheet.separator and (any(row.cells[width:]) or len(row.cells) < width):
            raise InputError(
                f"{self.sheet.name}, line {row.line}{f' ({label})' if label != '' else ''}: {len(row.cells)}"
                f" cells under {width} column names. Fill in what is missing, or quote cells that hold the"
                " separator. If they are notes, leave them out with `range`"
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


class LayoutError(InputError):
    """It is not clear which cells are meant. The reader turns this into a `proposals.refusal`."""

    def __init__(self, table: Table, reason: str, at: Iterable[int] = (), **options: Any) -> None:
        super().__init__(reason)
        self.table, self.at = table, list(at)  #: These are the columns in question.
        self.options = options  #: These would settle it, if the columns are not at fault.


def read_tables(source: TableSource, remarks: list[str]) -> list[Table]:
    """Every table in the file, or the one that `range` or `table` chooses. There is at least one."""
    sheet = from_export(read_sheet(Path(source.file), source.sheet, source.encoding, remarks), remarks)
    sheet, top = cut(sheet, source.range) if source.range else (sheet, 0)
    within = replace(sheet, rows=[row for row in sheet.rows if row.line >= top])
    tables = _on_its_side(within, getattr(source, "rows", {}))
    if not (tables := tables or (_in_range(sheet, top) if source.range else _upright(sheet))):
        alone = any(is_datum(row.cells[0]) for row in within.rows)
        fault = "no dates or ages beside its numbers" if alone else "no rows of numbers"
        raise InputError(
            f"{sheet.name} has {fault}{f' in {source.range}' if source.range else ''}. It needs a row for"
            f" each date or age, which starts with it.\n{preview(sheet, sheet.rows[:6], [])}"
        )
    if any(len(table.rows) > 1 for table in tables):  # a lone row like "Period, 1985, 2015" is a title
        tables = [table for table in tables if len(table.rows) > 1 or is_datum(table.rows[0].cells[0])]
    for table in tables:
        _name_by_field(table)
        if not sheet.separator:  # A workbook's cells cannot slip, so those past the header are columns too.
            table.header += [""] * (max(len(row.cells) for row in table.rows) - len(table.header))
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
        reason = f"{found[0].sheet.name} holds several tables: {starts}. Choose one with `table` or `range`"
        raise LayoutError(found[0], reason, range=found[0].span(found[0].rows))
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
    names_a_key = not is_date(cells[0]) and any(KEY_NAMES.fullmatch(plain(word)) for word in words)
    if row.line == 0 or not numbers or names_a_key:
        return False
    if not words:
        return len(row.cells) > 1
    labels = (
        [above for cell, above in zip(row.cells, current.rows[-1].cells, strict=False) if cell in words]
        if current
        else []
    )
    if labels and is_datum(row.cells[0]) and not any(is_datum(one) or is_missing(one) for one in labels):
        return True  # This is a row of a long table, with its labels but none of its values.
    if len(cells) == 2 and re.match(r"\D?\d", cell_text(cells[0])) and is_number(cells[1]):
        return True
    full_width = current is not None and len(row.cells) == len(current.rows[0].cells)
    if sheet.separator == ALIGNED and 2 * len(words) > len(cells):
        return full_width and is_date(cells[0])
    return numbers > 1 or (full_width and (is_datum(cells[0]) or (is_datum(cells[-1]) and len(cells) == 2)))


def _groups(heads: list[list[str]], header: list[str]) -> list[str]:
    """Join the headings above each name. Each reaches to the right, as a merged cell does."""
    groups = [""] * len(header)
    for head in [head for head in heads[-3:] if not (head[0] and any(map(is_datum, head)))]:
        over = ""
        for k, name in enumerate(header):
            new_block = not name or KEY_NAMES.fullmatch(plain(name))
            over = "".join(head[k : k + 1]) or ("" if new_block or k == 1 else over)
            groups[k] = f"{groups[k]} {over}".strip() if len(over) <= 60 else groups[k]
    return groups


def _table_under(sheet: Sheet, text: list[Row], first: Row) -> Table:
    """Return an empty table, with the headings and any units from the text above its first row."""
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
    above = [head for head in heads[:-1] if sheet.separator != ALIGNED or len(head) == len(header)]
    return Table(sheet, header or [""] * len(first.cells), [], text, units, groups=_groups(above, header))


def _first_with_a_slip(row: Row, text: list[Row]) -> bool:
    """A dated row under a heading of dates is data, even if it has no number."""
    if not text or len(_filled(text[-1])) < 2 or len(_filled(row)) < 2:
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
            table = _table_under(sheet, text, row)
            note = sheet.separator == ALIGNED and len(table.header) != len(row.cells)
            if not tables or (any(table.header) and not note):
                tables.append(table)
        tables[-1].rows.append(row)
        text = []
    return tables


def _in_range(sheet: Sheet, top: int) -> list[Table]:
    """Return all the data from that row on as one table, under the headings that the first of it has."""
    tables = [table for table in _upright(sheet) if table.rows[-1].line >= top]
    if not tables:
        return []
    rows = [row for table in tables for row in table.rows if row.line >= top]
    header, width = tables[0].header, len(rows[0].cells)
    if sheet.separator == ALIGNED and len(header) != width:
        header = []
    return [
        replace(
            tables[0],
            header=header[: width if sheet.separator else None] + [""] * (width - len(header)),
            rows=rows,
        )
    ]


def _are_ages(labels: list[Cell]) -> bool:
    texts = list(map(cell_text, labels))
    return (
        len(texts) >= 20
        and bool(re.fullmatch(r"\d\d?", texts[0]))
        and texts[:20] == [str(int(texts[0]) + k) for k in range(20)]
    )


def _on_its_side(sheet: Sheet, wanted: dict[str, str]) -> list[Table]:
    """A table with the dates or the ages across and a row for each series, turned upright."""
    for k, (head, below) in enumerate(zip(sheet.rows[:50], sheet.rows[1:], strict=False)):
        start = next(i for i, cell in enumerate(below.cells) if cell != "")
        ages = _are_ages(head.cells[start + 1 :])
        if (is_datum(below.cells[start]) and not ages) or sum(map(is_datum, below.cells)) < 2:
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
        if not ages and (
            not mostly_dates or max(years) - min(years) > 2 * len(labels) or is_datum(head.cells[start])
        ):
            continue
        series = [row for row in sheet.rows[k + 1 :] if _is_data(row, sheet, None)]
        if not ages and 2 * sum(is_date(row.cells[0]) for row in series) > len(series):
            continue  # The dates run down, below a row of facts such as each fund's first year.
        for row in series:
            if any(row.cells[len(head.cells) :]) or (
                sheet.separator == ALIGNED and len(row.cells) < len(head.cells)
            ):
                raise InputError(
                    f"{sheet.name}, line {row.line}: {len(row.cells)} cells under {len(head.cells)} headings."
                    " Give each date one value"
                )
        series = [row for row in series if not re.fullmatch("average|mean|total", plain(row.cells[start]))]
        (lying := Table(sheet, list(map(cell_text, head.cells)), series)).keep_rows(wanted)
        series, width = lying.rows, len(head.cells)
        # Of several columns of labels, the fullest that tells the series apart names them.
        first = next(i for i in range(start + 1, width) if is_datum(head.cells[i]))
        naming = [i for i in range(start, first) if len(set(lying.column(i))) == len(series)] or [start]
        name = max(naming, key=lambda i: len(str(lying.column(i))))
        grid = [[lying.cell(row, i) for i in (name, *range(first, width))] for row in [head, *series]]
        names, *columns = (list(cells) for cells in zip(*grid, strict=True))
        rows = [Row(head.line, cells) for cells in columns if any(cells)]
        header = ["age" if ages else "date", *map(cell_text, names[1:])]
        return [Table(sheet, header, rows, sheet.rows[:k], across=[row.line for row in [head, *series]])]
    return []

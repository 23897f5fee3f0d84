"""Which rows of a dated table make up which calendar year."""

import datetime
import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_low

from outlive.core.errors import InputError
from outlive.core.names import plain
from outlive.core.numbers import Cell, Number, any_number, is_number
from outlive.inputs.cells import RECALCULATE, UNCALCULATED, Row
from outlive.inputs.dates import MONTHS, Date, cell_text, is_date, parse_date
from outlive.inputs.tables import LayoutError, Table

DATE_NAMES = (
    r"(calendar |observation"
    r" )?(years?|yr|date|dates|period|month|quarter|time|timestamp|jahr|ann[ée]e|año|datum)"
)
DATE_KEYS = "year", "date"  #: In `columns`, either of these names the column of dates.
PERIOD_KEYS = "month", "quarter"  #: And either of these names a second, beside a column of years.
FREQUENCIES = {1: "yearly", 4: "quarterly", 12: "monthly", 52: "weekly", 252: "daily"}
LONGEST_CLOSURE = 12  #: days without a price, past which daily or weekly data has a gap


@dataclass(frozen=True)
class Calendar:
    """A table's rows in order of date."""

    table: Table
    keys: list[int]  #: the columns that hold the date
    entries: list[tuple[Date, Row]]
    per_year: int

    def periods(self, year: int, prices: bool) -> list[tuple[Date, Row]]:
        """The rows whose returns compound to the year's; for prices, the year's close. Empty if partial."""
        rows = [entry for entry in self.entries if entry[0].year == year]
        if not rows or self.per_year == 1:
            return rows
        first, last = rows[0][0], rows[-1][0]
        if self.per_year <= 12:
            step = 12 // self.per_year
            opens, closes = first.month <= step, last.month > 12 - step
        else:
            slack = 4 if self.per_year == 252 else 7
            opens = first <= (year, 1, slack) or self.entries[0][0].year < year
            closes = last >= (year, 12, 32 - slack) or self.entries[-1][0].year > year
        if prices:
            return rows[-1:] if closes else []
        return rows if opens and closes else []

    def require_own_dates(self, columns: list[int]) -> None:
        """Of blocks side by side, each may have other dates in a row."""
        table, key = self.table, self.keys[0]
        for other in table.find(re.escape(plain(table.header[key]))) if table.header[key] else []:
            beyond = [k for k in columns if key < other < k]
            if beyond and table.column(other) != table.column(key):
                reason = f"{table.listed(beyond)} has other dates, in {table.place(other)}. Choose a `range`"
                raise LayoutError(
                    table,
                    f"{table.sheet.name}: {reason}",
                    columns={"year": table.place(other), "asset": table.place(beyond[0])},
                )

    def require_no_zero_tail(self, column: int, last: int) -> None:
        """Some sources fill the latest rows of a price or a dividend with zeros, until it is known."""
        numbers = [(entry, any_number(self.table.cell(entry[1], column))) for entry in self.entries]
        known = [k for k, (_, number) in enumerate(numbers) if number and number.value]
        zeros = [entry for entry, number in numbers[known[-1] + 1 :] if number] if known else []
        if zeros and zeros[0][0].year <= last:
            date, row = zeros[0]
            raise InputError(
                f"{self.table.where(row, column)}: every value from {label(date, self.per_year)} on is 0,"
                f" which looks like missing data. Set `years` to end in {date.year - 1}"
            )

    def require_unbroken(self, first: int, last: int, only_ends: bool) -> None:
        """Refuse a repeated date or a gap that touches these years. Of prices, a year needs `only_ends`."""
        for (before, _), (after, row) in pairwise(self.entries):
            if after.year < first or before.year > last:
                continue
            apart = _distance(before, after, self.per_year)
            hidden_years = range(before.year + 1, after.year)
            where = self.table.where(row, self.keys[0])
            if apart == 0 and len(self.keys) == 1 and (part := period_column(self.table, self.keys[0])):
                reason = f"{after.year} appears twice. Name the column of its `{min(part)}` in `columns`"
                raise LayoutError(self.table, f"{where}: {reason}", part.values())
            if apart == 0:
                raise self.table.repeated(row, self.keys, label(after, self.per_year))
            if self.per_year == 1 and not any(first <= year <= last for year in hidden_years):
                continue
            if only_ends and (self.per_year in (4, 12) or before.year == after.year):
                continue
            if apart > (LONGEST_CLOSURE if self.per_year > 12 else 1):
                missing = f", so {before.year + 1} is missing" if hidden_years else ""
                raise InputError(
                    f"{where}: there is a gap between {label(before, self.per_year)} and"
                    f" {label(after, self.per_year)}{missing}. Add the rows, or set `years` to one side of"
                    " the gap"
                )


def label(date: Date, per_year: int) -> str:
    parts = date[: 1 if per_year == 1 else 2 if per_year <= 12 else 3]
    return "-".join(f"{part:02}" for part in parts)


def _distance(before: Date, after: Date, per_year: int) -> int:
    """In days for daily and weekly data, otherwise in periods."""
    if per_year > 12:
        return (datetime.date(*after) - datetime.date(*before)).days
    period = [date.year * per_year + max(date.month - 1, 0) * per_year // 12 for date in (before, after)]
    return period[1] - period[0]


def date_columns(table: Table) -> list[int]:
    """The date's column, or the year's and the month's or quarter's. Empty if there is none."""
    named = table.find(DATE_NAMES)
    years, months = table.find("year|yr"), table.find("month|quarter|qtr")
    if years and months and not is_date(table.column(months[0])[0]):
        return [years[0], months[0]]
    for k in [*sorted(named, key=lambda k: k in years), *range(len(table.header))]:
        cells = table.column(k)[:100]
        dated = [
            c
            for c in cells
            if is_date(c) or (k in named and parse_date(_rounded(c).replace(",", "."), serial=True))
        ]
        # An unnamed column of numbers past the first is a date only if all are, as no prices would be.
        if 2 * len(dated) >= len(cells) and (
            k in named or k == 0 or not table.header[k] or not is_number(dated[0])
        ):
            return [k]
    return []


def period_column(table: Table, years: int) -> dict[str, int]:
    """Find the column that counts the months or the quarters of those years, by its key in `columns`."""
    for k in (k for k in range(len(table.header)) if k != years):
        parts = {plain(cell_text(cell)).lstrip("q0") for cell in table.column(k)}
        counted = {int(part) if part.isdecimal() and len(part) < 3 else MONTHS.get(part) for part in parts}
        if counted in (set(range(1, 13)), set(range(1, 5))):
            return {"month" if 12 in counted else "quarter": k}
    return {}


def _rounded(cell: Cell) -> str:
    """Single precision, as Stata stores numbers, turns the month 1947.02 into 1947.02001953."""
    text = cell_text(cell)
    return f"{float(text):.2f}" if re.fullmatch(r"\d{4}\.\d\d(00|99)\d+", text) else text


def read_calendar(table: Table, keys: list[int], order: str | None, remarks: list[str]) -> Calendar:
    table.drop_summaries(keys[0], remarks)
    serial = keys[0] in table.find(DATE_NAMES)

    # Among 1871.01 and 1871.12, 1871.1 is October.
    decimal_months = any(re.fullmatch(r"\d{4}[.,]0[1-9]", _rounded(cell)) for cell in table.column(keys[0]))

    in_months = keys[1:] and keys[1] in (*table.find("month"), period_column(table, keys[0]).get("month"))

    def date(row: Row, order: str) -> Date | None:
        cell = table.cell(row, keys[0])
        if decimal_months and (parts := re.fullmatch(r"(\d{4})[.,](\d\d?)", _rounded(cell))):
            cell = f"{parts[1]}-{parts[2]:0<2}"
        if table.sheet.from_1904 and isinstance(cell, Number) and 8000 < cell.value < 70_000:
            cell = Number(cell.value + 1462)
        found = parse_date(cell, order, serial)
        if found and len(keys) == 2:
            part = plain(cell_text(table.cell(row, keys[1])))
            if not in_months:
                return parse_date(f"{found.year} q{part.removeprefix('q')}")
            return parse_date(f"{found.year}-{MONTHS.get(part, part)}")
        return found

    readings = {way: [date(row, way) for row in table.rows] for way in ([order] if order else ["mdy", "dmy"])}
    fewest = min(dates.count(None) for dates in readings.values())
    if fewest or not table.rows:
        dates = next(dates for dates in readings.values() if dates.count(None) == fewest)
        row = table.rows[dates.index(None)] if table.rows else Row(1, [""])
        if table.cell(row, keys[0]) == UNCALCULATED:
            raise InputError(f"{table.where(row, keys[0])}: {RECALCULATE}")
        reason = (
            f"{table.where(row, keys[0])}: '{cell_text(table.cell(row, keys[0]))[:40]}' is not a year or a"
            " date. Write it like 1985 or 1985-12-31, or leave the row out with `range`"
        )
        dated = [one for one, found in zip(table.rows, dates, strict=True) if found]
        raise LayoutError(table, reason, range=table.span(dated)) if table.rows else InputError(reason)
    calendars = {}
    for way, dates in readings.items():
        if None not in dates and (way == next(iter(readings)) or dates != readings["mdy"]):
            entries = sorted(
                ((d, row) for d, row in zip(dates, table.rows, strict=True) if d), key=lambda e: e[0]
            )
            calendars[way] = Calendar(table, keys, entries, _frequency(table, keys[0], entries))
    if len(calendars) == 2:  # 01/02, 01/03 … are twelve months, or twelve days and then a gap
        calendars = {way: found for way, found in calendars.items() if found.per_year <= 12}
        if len(calendars) == 1:
            remarks.append(
                f"{table.sheet.name}: dates read as {next(iter(calendars))}, the one regular order"
            )
        elif not calendars or any(found.per_year > 1 for found in calendars.values()):
            raise InputError(
                f"{table.where(table.rows[0], keys[0])}: the day and the month cannot be told apart. "
                "Set `date_order` to dmy or mdy"
            )
    return _without_partial_ends(next(iter(calendars.values())), remarks)


def _without_partial_ends(calendar: Calendar, remarks: list[str]) -> Calendar:
    """Among yearly rows, a first or last one that is dated unlike the rest covers part of a year."""
    entries = calendar.entries
    if calendar.per_year > 1 or len(entries) < 3:
        return calendar
    usual = entries[len(entries) // 2][0]

    def odd(date: Date) -> bool:
        return date.month != usual.month or abs(date.day - usual.day) > 10

    if any(odd(date) for date, _ in entries[1:-1]):
        return calendar
    for date, _ in (entries[0], entries[-1]):
        if odd(date):
            when = label(date, 252 if date.day else 12)
            remarks.append(f"{calendar.table.sheet.name}: left out {date.year}, a partial year dated {when}")
    kept = [entry for entry in entries if not odd(entry[0])]
    calendar.table.rows = [row for _, row in kept]
    return Calendar(calendar.table, calendar.keys, kept, 1)


def _frequency(table: Table, key: int, entries: list[tuple[Date, Row]]) -> int:
    def precision(date: Date) -> int:
        return bool(date.month) + bool(date.day)

    usual = Counter(precision(date) for date, _ in entries).most_common(1)[0][0]
    for date, row in entries:
        if precision(date) != usual:
            raise InputError(f"{table.where(row, key)}: this date is not written like the others. Correct it")
    days = sorted({datetime.date(date.year, date.month or 1, date.day or 1) for date, _ in entries})
    if len(days) == 1 and usual:
        raise InputError(
            f"{table.where(entries[0][1], key)}: one date makes no year. Add rows, or give only the year"
        )
    gaps = [(after - before).days for before, after in pairwise(days)] or [365]
    apart = max(gaps) if len(gaps) == 2 and max(gaps) >= 355 else median_low(gaps)
    for per_year, least, most in ((252, 1, 4), (52, 5, 9), (12, 26, 35), (4, 85, 97), (1, 355, 10**6)):
        if least <= apart <= most:
            return per_year
    raise InputError(
        f"{table.sheet.name}: the dates are about {apart} days apart. "
        f"Use {', '.join(FREQUENCIES.values())} rows"
    )

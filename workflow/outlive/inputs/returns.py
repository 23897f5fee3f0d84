"""Return histories: dated tables of returns or prices, turned into calendar-year fractions."""

import math
import re
from pathlib import Path

import numpy as np

from outlive.core import limits
from outlive.core.arrays import Array
from outlive.core.errors import InputError
from outlive.core.names import plain, suggestion
from outlive.core.numbers import is_missing, is_number, parse_number
from outlive.core.returns import History
from outlive.inputs.calendar import DATE_NAMES, FREQUENCIES, Calendar, date_columns, label, read_calendar
from outlive.inputs.cells import Row
from outlive.inputs.dates import Date
from outlive.inputs.options import HistorySource, ReturnsSource
from outlive.inputs.tables import only_table, read_tables
from outlive.inputs.units import MISSING_CODES, PERCENT_NAME, WORDS, infer_unit, marked_unit

INFLATION = re.compile(r"(us |cpi )?inflation( rate)?|cpi( u)?")
FACTORS = re.compile(r"mkt rf|smb|hml|rmw|cma|mom|wml")
RESERVED = ("scenario", "t", "year", "annuity")  #: column and row names of the results
LARGEST_GAIN = 20.0  #: +2,000% in a year is a wrong unit or a typing slip


def read_history(source: HistorySource, remarks: list[str]) -> History:
    """Read and join the files. What was inferred or left out is appended to `remarks`."""
    files = [_File(part, remarks) for part in (source, *source.join)]
    first, last = max(file.first for file in files), min(file.last for file in files)
    spans = "; ".join(f"{file.source.file} has {file.first}–{file.last}" for file in files)
    if first > last:
        raise InputError(f"the files have no whole year in common ({spans}). Use files that overlap")
    if source.years and not first <= source.years[0] <= source.years[1] <= last:
        raise InputError(
            f"`years` is {source.years[0]}–{source.years[1]}, but {spans}. "
            f"Set `years` to [{first}, {last}] or a part of it, or to null for all"
        )
    first, last = source.years or (first, last)
    if any((file.first, file.last) != (first, last) for file in files):
        remarks.append(
            f"using {first}–{last}, {'as `years` says' if source.years else 'the common years'} ({spans})"
        )
    if last - first >= limits.HISTORY_YEARS:
        raise InputError(f"{source.file}: more than the limit of {limits.HISTORY_YEARS} years. Set `years`")

    series: dict[str, Array] = {}
    for file in files:
        for name, values in file.read(first, last).items():
            name = "inflation" if INFLATION.fullmatch(plain(name)) else name
            if plain(name) in (*map(plain, series), *RESERVED):
                raise InputError(
                    f"{file.source.file}: the name '{name}' is already taken. Rename it with `columns`"
                )
            series[name] = values
    inflation = series.pop("inflation", None)
    if not 0 < len(series) <= limits.ASSETS:
        raise InputError(
            f"{source.file}: {len(series)} assets. Choose from 1 to {limits.ASSETS} with `columns`"
        )
    returns = np.column_stack(list(series.values()))
    return History(tuple(series), np.arange(first, last + 1), returns, inflation, Path(source.file).name)


class _File:
    """One file with its columns chosen and their units settled. Only the years asked for must be sound."""

    def __init__(self, source: ReturnsSource, remarks: list[str]) -> None:
        self.source, self.remarks = source, remarks
        self.calendar = self._calendar()
        self.table = table = self.calendar.table
        self.series = self._chosen() if source.columns else self._all_columns()
        if len(self.series) > limits.ASSETS + 1:
            raise InputError(
                f"{source.file}: more than the limit of {limits.ASSETS} assets. Choose with `columns`"
            )
        used = sorted({k for columns in self.series.values() for k in columns})
        self.decimal = table.decimal(used, source.decimal)
        self.signed: set[int] = set()
        self.units = self._units(used)
        self.prices = "price" in self.units.values()
        self.lag = self._price_lag() if self.prices else 0

        dated = range(self.calendar.entries[0][0].year, self.calendar.entries[-1][0].year + 1)
        kinds = {unit == "price" for unit in self.units.values()}
        whole = [year for year in dated if all(self._rows(year, prices) for prices in kinds)]
        if not whole:
            raise InputError(
                f"{table.sheet.name} does not cover one whole calendar year. Use a longer history"
            )
        self.first, self.last = whole[0], whole[-1]
        if partial := [str(year) for year in dated if not self.first <= year <= self.last]:
            self.remark(
                f"left out {', '.join(partial)}: a partial year, or one with no price before or after it"
            )

    def remark(self, text: str) -> None:
        self.remarks.append(f"{self.source.file}: {text}")

    def _calendar(self) -> Calendar:
        tables = read_tables(self.source, self.remarks)
        dated = [table for table in tables if date_columns(table)]
        if not dated:
            table = only_table(tables, date_columns)
            raise InputError(
                f"{table.sheet.name}, line {table.rows[0].line}: found no column of years or dates under a"
                " row of column names. Add a header such as: year,stocks,bonds"
            )
        calendars = [read_calendar(table, self.source.date_order, self.remarks) for table in dated]
        per_year = min(calendar.per_year for calendar in calendars)
        chosen = [calendar for calendar in calendars if calendar.per_year == per_year]
        if len({tuple(map(plain, calendar.table.header)) for calendar in chosen}) > 1:
            only_table(tables, date_columns)  # refuses, and lists them
        if len(chosen) < len(calendars):
            self.remark(
                f"it has several tables; used the {FREQUENCIES[per_year]} one (`table` chooses another)"
            )
        entries = sorted(
            (entry for calendar in chosen for entry in calendar.entries), key=lambda entry: entry[0]
        )
        chosen[0].table.rows = [row for _, row in entries]  # a header repeated on each page splits nothing
        return Calendar(chosen[0].table, chosen[0].keys, entries, per_year)

    def _all_columns(self) -> dict[str, list[int]]:
        table = self.table
        if close := table.find(r"adj(usted)?\.? ?close"):
            self.remark(f"used '{table.header[close[0]]}', the one price that includes dividends")
            return {Path(self.source.file).stem: close[:1]}
        if table.find("close") and table.find("open|high|low|volume"):
            raise InputError(
                f"{table.sheet.name} has 'Close', which leaves out dividends, and no 'Adj Close'. "
                "Download adjusted prices, or choose 'Close' with `columns` if nothing was paid out"
            )
        if table.find("mkt rf") and table.find("rf"):
            self.remark("used Mkt-RF + RF as 'market'; the factors are not assets")
            return {"market": table.find("mkt rf")[:1] + table.find("rf")[:1]}
        series: dict[str, list[int]] = {}
        for k, heading in enumerate(table.header):
            cells, name = table.column(k), PERCENT_NAME.sub("", heading) or heading
            counter = [parse_number(cell) for cell in cells]
            counts = all(counter) and sorted(n.value for n in counter if n) in _counts(len(cells))
            if (
                k in self.calendar.keys
                or k in table.find(DATE_NAMES)
                or (not name and (counts or not any(cells)))
            ):
                continue
            if not any(map(is_number, cells)) and not all(map(is_missing, cells)):
                self.remark(f"left out the column '{heading}', which holds text")
            elif not name or plain(name) in map(plain, series):
                fault = f"several columns are named '{name}'" if name else f"column {k + 1} has no name"
                raise InputError(
                    f"{table.sheet.name}: {fault}. Name each once, or choose the assets with `columns`"
                )
            else:
                series[name] = [k]
        if not series:
            raise InputError(
                f"{table.sheet.name} has dates but no column of numbers. Add a column for each asset"
            )
        return series

    def _chosen(self) -> dict[str, list[int]]:
        header = self.table.header

        def matches(wanted: str) -> list[int]:
            exact = [k for k, name in enumerate(header) if name == " ".join(wanted.split())]
            loose = [
                k
                for k, name in enumerate(header)
                if plain(wanted) in (plain(name), plain(PERCENT_NAME.sub("", name)))
            ]
            return exact or loose

        series: dict[str, list[int]] = {}
        for name, wanted in (self.source.columns or {}).items():
            series[name] = []
            for part in [wanted] if matches(wanted) else wanted.split("+"):
                found = matches(part)
                if len(found) > 1:
                    raise InputError(
                        f"{self.source.file}: several columns are named '{part}'. Rename all but one"
                    )
                if not found or found[0] in self.calendar.keys:
                    turned = ""
                    if matches(name):
                        turned = " In `columns`, your name comes first and the file's second."
                    others = [name for k, name in enumerate(header) if k not in self.calendar.keys]
                    raise InputError(
                        f"{self.source.file} has no column '{part.strip()}'.{turned}"
                        f" {suggestion(part, others)}"
                    )
                series[name] += found
            if plain(wanted) == "close" and self.table.find(r"adj.*close"):
                self.remark("'Close' leaves out dividends; 'Adj Close' includes them")
        return series

    def _units(self, used: list[int]) -> dict[int, str]:
        table, given = self.table, self.source.unit
        numbers = {
            k: [n for cell in table.column(k) if (n := parse_number(cell, self.decimal))] for k in used
        }
        self.signed = {k for k in used if any(number.mark == "%" for number in numbers[k])}
        units = {}
        for k in used:
            under = table.units[k].strip("[]()") if k < len(table.units) else ""
            marked = marked_unit(f"{table.header[k]} {under}".strip(), numbers[k])
            tiny = max((abs(number.value) for number in numbers[k]), default=1) * self.calendar.per_year < 1
            if tiny and marked == "percent" and k not in self.signed and not given:
                raise InputError(
                    f"{table.sheet.name}, column '{table.header[k]}': the heading says percent, but the "
                    "values look like fractions. Set `unit` to percent or fraction"
                )
            units[k] = "percent" if k in self.signed else given or marked or ""
        if open_columns := [k for k in used if not units[k]]:
            values = {table.header[k]: [number.value for number in numbers[k]] for k in open_columns}
            units |= dict.fromkeys(open_columns, infer_unit(table.sheet.name, values, self.calendar.per_year))
        for columns in self.series.values():
            names = [table.header[k] for k in columns]
            if len(columns) == 1 and FACTORS.fullmatch(plain(names[0])):
                raise InputError(
                    f"{table.sheet.name}: '{names[0]}' is a difference of returns, not an asset. "
                    "For the market, set `columns` to {market: Mkt-RF + RF}"
                )
            if len(columns) > 1 and any(units[k] == "price" for k in columns):
                raise InputError(
                    f"{table.sheet.name}: {' + '.join(names)} adds prices. Only returns can be added"
                )
        found = " and ".join(WORDS[unit] for unit in dict.fromkeys(units.values()))
        how = (
            "as `unit` says"
            if given and not self.signed
            else "inferred"
            if open_columns
            else "as the file marks them"
        )
        self.remark(f"read {FREQUENCIES[self.calendar.per_year]} rows as {found} ({how})")
        if given == "percent" and max((abs(n.value) for k in used for n in numbers[k]), default=1) < 0.7:
            self.remark("warning: every value is under 0.7%; if 0.05 means 5%, set `unit` to fraction")
        return units

    def _price_lag(self) -> int:
        """1 if a row's price opens its period, so that it closes the one before."""
        calendar, given = self.calendar, self.source.prices_at
        months = {date.month for date, _ in calendar.entries[:-1]}
        if calendar.per_year == 1 and not given and months - {0, 12}:
            raise InputError(
                f"{self.table.where(calendar.entries[0][1], calendar.keys[0])}: yearly prices that are not"
                " dated December may open their year or close it. Set `prices_at` to start or end"
            )
        if calendar.per_year <= 12 and not given:
            self.remark("each price is taken to close its period (`prices_at: start` if it opens it)")
        return int(given == "start" and calendar.per_year <= 12)

    def _rows(self, year: int, prices: bool) -> list[tuple[Date, Row]]:
        """The rows behind a year's return: every period's, or the two prices. Empty if it is partial."""
        if not prices:
            return self.calendar.periods(year, prices=False)
        if self.lag:
            step = 12 // self.calendar.per_year
            ends = [
                [e for e in self.calendar.entries if e[0].year == y and e[0].month <= step]
                for y in (year, year + 1)
            ]
        else:
            ends = [self.calendar.periods(y, prices=True) for y in (year - 1, year)]
        return [ends[0][0], ends[1][0]] if all(ends) else []

    def _value(self, date: Date, row: Row, column: int) -> float:
        """A price, or a return as a fraction."""
        when, unit = label(date, self.calendar.per_year), self.units[column]
        number = self.table.number(
            row, column, self.decimal, when, ", or leave it out with `years` or `columns`"
        )
        value = number.value / 100 if unit == "percent" else number.value
        if (number.value in MISSING_CODES and (unit != "price" or value < 0)) or (
            unit == "fraction" and value == -0.9999
        ):
            fault = (
                f"{number.value:g} is a code for a missing value. Fill it in, or leave it out with `years` or"
                " `columns`"
            )
        elif column in self.signed and number.mark != "%" and value:
            fault = (
                f"{number.value:g} has no % sign, unlike others in its column. Write all of them the same way"
            )
        elif unit == "price":
            fault = (
                ""
                if value > 0
                else f"a price of {value:g} is a loss of 100% or more. Correct it, or check `unit`"
            )
        elif value <= -1 or value > LARGEST_GAIN:
            size = "a loss of 100% or more" if value < 0 else "not a believable gain"
            fault = f"a return of {value:.2%} is {size}. Correct it, or check `unit` (read as {WORDS[unit]})"
        else:
            fault = ""
        if fault:
            raise InputError(f"{self.table.where(row, column, when)}: {fault}")
        return value

    def read(self, first: int, last: int) -> dict[str, Array]:
        self.calendar.require_unbroken(first - (self.prices and not self.lag), last + self.lag)
        result = {}
        for name, columns in self.series.items():
            prices, yearly = self.units[columns[0]] == "price", []
            for year in range(first, last + 1):
                rows = self._rows(year, prices)
                if not rows:
                    raise InputError(
                        f"{self.source.file}: {year} is incomplete. Add its rows, or set `years`"
                    )
                values = [sum(self._value(date, row, k) for k in columns) for date, row in rows]
                growth = values[1] / values[0] if prices else math.prod(max(1 + value, 0) for value in values)
                if not 1e-9 < growth <= 1 + LARGEST_GAIN:
                    raise InputError(
                        f"{self.table.where(rows[-1][1], columns[0], year)}: the year's return comes to "
                        f"{growth - 1:.0%}. Correct the values, or check `unit`"
                    )
                yearly.append(growth - 1)
            result[name] = np.round(yearly, 12) + 0.0  # so that 20.02% and 0.2002 are the same number
        return result


def _counts(length: int) -> list[list[int]]:
    """Row numbers, as data frames and spreadsheets add them."""
    return [list(range(start, start + length)) for start in (0, 1)]

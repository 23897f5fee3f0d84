"""One file of a history: its columns, their units and meanings, and their calendar-year returns."""

import datetime
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from outlive.core import limits
from outlive.core.arrays import Array
from outlive.core.errors import InputError
from outlive.core.names import plain
from outlive.core.numbers import is_missing, parse_number
from outlive.inputs import vendors
from outlive.inputs.calendar import (
    DATE_KEYS,
    FREQUENCIES,
    PERIOD_KEYS,
    Calendar,
    date_columns,
    label,
    read_calendar,
)
from outlive.inputs.cells import Row
from outlive.inputs.columns import choose_columns
from outlive.inputs.conversions import bill_growth, bond_growth
from outlive.inputs.dates import Date
from outlive.inputs.dividends import Dividends, dividends_of
from outlive.inputs.meanings import (
    YIELDS,
    dividend_doubt,
    given_meanings,
    heading_is,
    is_inflation,
    is_price_index,
    question_heading,
)
from outlive.inputs.options import ReturnsSource
from outlive.inputs.tables import LayoutError, Table, only_table, read_tables
from outlive.inputs.units import MISSING_CODES, PERCENT_NAME, WORDS, infer_unit, marked_unit, yield_unit

LARGEST_GAIN = 20.0  #: +2,000% in a year is a wrong unit or a typing slip


class HistoryFile:
    """One file with its columns chosen and their units settled. Only the years asked for must be sound."""

    def __init__(self, source: ReturnsSource, remarks: list[str], tables: list[Table] | None = None) -> None:
        """Give the file's `tables` if they have been read already."""
        self.source, self.remarks = source, remarks
        self.calendar = self._calendar(tables or read_tables(source, remarks))
        self.table = table = self.calendar.table
        self.vendor = vendors.source_of(table)
        self.series = choose_columns(self.calendar, source, self.vendor, self.remark)
        self.meanings = given_meanings(source, table, self.series)
        if len(self.series) > limits.ASSETS + 1:
            raise InputError(
                f"{source.file}: more than the limit of {limits.ASSETS} assets. Choose with `columns`"
            )
        used = sorted({k for columns in self.series.values() for k in columns})
        self.calendar.require_own_dates(used)
        self.decimal = table.decimal(used, source.decimal)
        self.signed: set[int] = set()
        self.units = self._units(used)
        self.dividends = self._dividends()
        self._skip_holidays(used)
        kinds = {self._from_levels(name) for name in self.series}
        self.prices = any(kinds)
        self.lag = self._price_lag() if self.prices else 0

        dated = range(self.calendar.entries[0][0].year, self.calendar.entries[-1][0].year + 1)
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

    def _calendar(self, tables: list[Table]) -> Calendar:
        given = {plain(key): name for key, name in (self.source.columns or {}).items()}

        def keys_of(table: Table) -> list[int]:
            year = next((table.matches(given[key])[:1] for key in DATE_KEYS if key in given), None)
            period = [table.named(given[key], "columns") for key in PERIOD_KEYS if key in given]
            keys = date_columns(table) if year is None else year
            return keys[:1] + period[:1] if keys and period else keys

        if not (dated := list(filter(keys_of, tables))):
            table = only_table(tables, keys_of)
            raise LayoutError(
                table, f"{table.sheet.name}: found no column of years or dates. Name it in `columns`"
            )
        if len({tuple(map(plain, table.header)) for table in dated}) > 1:
            only_table(tables, keys_of)  # This refuses, and lists them.
        for table in dated:
            table.keep_rows(self.source.rows)
        calendars = [read_calendar(one, keys_of(one), self.source.date_order, self.remarks) for one in dated]
        per_year = min(calendar.per_year for calendar in calendars)
        chosen = [calendar for calendar in calendars if calendar.per_year == per_year]
        if len(chosen) < len(calendars):
            self.remark(
                f"it has several tables; used the {FREQUENCIES[per_year]} one (`table` chooses another)"
            )
        entries = sorted(
            (entry for calendar in chosen for entry in calendar.entries), key=lambda entry: entry[0]
        )
        chosen[0].table.rows = [row for _, row in entries]  # a header repeated on each page splits nothing
        return Calendar(chosen[0].table, chosen[0].keys, entries, per_year)

    def _units(self, used: list[int]) -> dict[int, str]:
        table, given = self.table, self.source.unit
        numbers = {
            k: [n for cell in table.column(k) if (n := parse_number(cell, self.decimal))] for k in used
        }
        self.signed = {k for k in used if any(number.mark == "%" for number in numbers[k])}
        values = {k: [number.value for number in numbers[k]] for k in used}
        units = self._known_units(values)
        for k in [k for k in used if k not in units]:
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
            by_name = {table.header[k]: values[k] for k in open_columns}
            units |= dict.fromkeys(
                open_columns, infer_unit(table.sheet.name, by_name, self.calendar.per_year)
            )
        for columns in self.series.values():
            names = [table.header[k] for k in columns]
            if len(columns) == 1 and heading_is(vendors.FACTOR, table, columns[0]):
                raise InputError(
                    f"{table.sheet.name}: '{names[0]}' is a difference of returns, not an asset. "
                    "For the market, set `columns` to {market: Mkt-RF + RF}"
                )
            if len(columns) > 1 and any(units[k] == "price" for k in columns):
                raise InputError(
                    f"{table.sheet.name}: {' + '.join(names)} adds prices. Only returns can be added"
                )
        self._remark_on_units(units, bool(open_columns), values)
        return units

    def _remark_on_units(self, units: dict[int, str], inferred: bool, values: dict[int, list[float]]) -> None:
        given, has_yields = self.source.unit, bool(set(self.meanings.values()) & set(YIELDS))
        how = "as the file marks them"
        if given and not self.signed:
            how = "as `unit` says"
        elif inferred or (has_yields and not self.signed):
            how = "inferred"
        found = " and ".join(WORDS[unit] for unit in dict.fromkeys(units.values()))
        self.remark(f"read {FREQUENCIES[self.calendar.per_year]} rows as {found} ({how})")
        largest = max((abs(value) for column in values.values() for value in column), default=1)
        if given == "percent" and not has_yields and largest < 0.7:
            self.remark("warning: every value is under 0.7%; if 0.05 means 5%, set `unit` to fraction")

    def _known_units(self, values: dict[int, list[float]]) -> dict[int, str]:
        """Those that follow from what a column is."""
        table, given, units = self.table, self.source.unit, {}
        for name, (k, *added) in self.series.items():
            meaning = self.meanings[name]
            if meaning in YIELDS and (added or given in ("price", "growth")):
                raise InputError(
                    f"{self.source.file}: a yield is one column, in percent or fractions. Correct `unit` or"
                    " `columns`"
                )
            if meaning == "bond_yield" and not self.source.maturity:
                raise InputError(
                    f"{self.source.file}: a bond's return depends on its term. Set `maturity`, such as 10"
                )
            if meaning in YIELDS:
                in_percent = k in self.signed or (not given and PERCENT_NAME.search(table.header[k]))
                units[k] = (
                    "percent"
                    if in_percent
                    else given or yield_unit(table.sheet.name, table.header[k], values[k])
                )
            elif not meaning and not is_inflation(name):
                question_heading(self.vendor, table, k, values[k])
            if k in units or k in self.signed:
                continue
            if is_price_index(name, table, k, values[k]) or (
                not given and heading_is(self.vendor.prices, table, k)
            ):
                units[k] = "price"
        return units

    def _from_levels(self, name: str) -> bool:
        """Whether a year's return needs the row before the year too."""
        return self.units[self.series[name][0]] == "price" or self.meanings[name] == "bond_yield"

    def _dividends(self) -> Dividends | None:
        source, table = self.source, self.table
        own = table.find(self.vendor.dividends) if self.vendor.dividends and not source.columns else []
        if not source.dividends and not own:
            return None
        prices = [
            name
            for name, columns in self.series.items()
            if self.units[columns[0]] == "price" and not is_inflation(name)
        ]
        if len(prices) != 1:
            raise InputError(
                f"{source.file}: `dividends` go with one column of prices. Choose it with `columns`, and set"
                " `unit` to price"
            )
        name, price = prices[0], self.series[prices[0]][0]
        if not dividend_doubt(table, price, self.vendor, True) and self.meanings[name] != "no_dividends":
            raise InputError(
                f"{source.file}: '{table.header[price]}' includes dividends already. Remove `dividends`"
            )
        found = dividends_of(
            name, price, source.dividends or table.header[own[0]], source, self.calendar, self.decimal
        )
        if found.column is not None:
            how = "paid in each period" if found.paid else "yearly amounts"
            self.remark(f"added '{table.header[found.column]}' to '{table.header[price]}', as {how}")
        return found

    def _skip_holidays(self, used: list[int]) -> None:
        """Daily prices and yields are often left blank on days with no trading."""
        levels = all(self._from_levels(name) or self.meanings[name] == "bill_yield" for name in self.series)
        if levels and self.calendar.per_year == 252 and not self.dividends:
            open_days = [
                e
                for e in self.calendar.entries
                if not all(is_missing(self.table.cell(e[1], k)) for k in used)
            ]
            self.calendar = replace(self.calendar, entries=open_days or self.calendar.entries)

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
        value = number.value / 100 if unit == "percent" else number.value - (unit == "growth")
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

    def _steps(self, ends: list[tuple[Date, Row]]) -> list[tuple[tuple[Date, Row], tuple[Date, Row], float]]:
        """Each row from one end of a year to the other, with the next and the years between them."""
        steps = list(
            pairwise(entry for entry in self.calendar.entries if ends[0][0] <= entry[0] <= ends[1][0])
        )
        if self.calendar.per_year <= 12:
            return [(before, after, 1 / self.calendar.per_year) for before, after in steps]
        days = [(datetime.date(*after[0]) - datetime.date(*before[0])).days for before, after in steps]
        return [(*step, count / sum(days)) for step, count in zip(steps, days, strict=True)]

    def _growth(self, name: str, rows: list[tuple[Date, Row]]) -> float:
        """What a dollar became in the year of these rows."""
        columns, meaning, growth = self.series[name], self.meanings[name], 1.0
        if meaning == "bond_yield":
            for before, after, years in self._steps(rows):
                yields = self._value(*before, columns[0]), self._value(*after, columns[0])
                growth *= bond_growth(*yields, self.source.maturity or 0, years)
            return growth
        if self.dividends and self.dividends.name == name:
            for before, after, years in self._steps(rows):
                old, new = self._value(*before, columns[0]), self._value(*after, columns[0])
                paying = before if self.lag else after
                growth *= (new + self.dividends.amount(self.calendar, paying, old, years)) / old
            return growth
        values = [sum(self._value(date, row, k) for k in columns) for date, row in rows]
        if meaning == "bill_yield":
            return bill_growth(values)
        return (
            values[1] / values[0]
            if self._from_levels(name)
            else math.prod(max(1 + value, 0) for value in values)
        )

    def fills(self, year: int) -> bool:
        """Say whether every chosen column has what that year's return needs."""
        for name, columns in self.series.items():
            rows = self._rows(year, self._from_levels(name))
            if not rows or any(is_missing(self.table.cell(row, k)) for _, row in rows for k in columns):
                return False
        return True

    def read(self, first: int, last: int) -> dict[str, Array]:
        only_ends = set(self.units.values()) == {"price"} and not self.dividends
        self.calendar.require_unbroken(first - (self.prices and not self.lag), last + self.lag, only_ends)
        if self.dividends and self.dividends.column is not None and not self.dividends.paid:
            self.calendar.require_no_zero_tail(self.dividends.column, last)
        result = {}
        for name, columns in self.series.items():
            prices, yearly = self._from_levels(name), []
            if self.units[columns[0]] == "price":
                self.calendar.require_no_zero_tail(columns[0], last)
            for year in range(first, last + 1):
                rows = self._rows(year, prices)
                if not rows:
                    raise InputError(
                        f"{self.source.file}: {year} is incomplete. Add its rows, or set `years`"
                    )
                growth = self._growth(name, rows)
                if not 1e-9 < growth <= 1 + LARGEST_GAIN:
                    raise InputError(
                        f"{self.table.where(rows[-1][1], columns[0], year)}: the year's return comes to "
                        f"{growth - 1:.0%}. Correct the values, or check `unit`"
                    )
                yearly.append(growth - 1)
            result[name] = np.round(yearly, 12) + 0.0  # so that 20.02% and 0.2002 are the same number
        return result

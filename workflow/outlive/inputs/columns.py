"""Which columns of a dated table are read, and under what names."""

import re
from collections.abc import Callable
from pathlib import Path

from outlive.core.errors import InputError
from outlive.core.names import plain
from outlive.core.numbers import any_number, is_missing, is_number, parse_number
from outlive.inputs import vendors
from outlive.inputs.calendar import DATE_KEYS, DATE_NAMES, PERIOD_KEYS, Calendar, date_columns, period_column
from outlive.inputs.options import ReturnsSource
from outlive.inputs.tables import LayoutError, Table
from outlive.inputs.units import MISSING_CODES, PERCENT_NAME

Columns = dict[str, list[int]]  #: for each of our names, the columns that are added to give it
Remark = Callable[[str], None]


def choose_columns(
    calendar: Calendar, source: ReturnsSource, vendor: vendors.Source, remark: Remark
) -> Columns:
    if chosen := _chosen(calendar, source):
        return chosen
    if not vendor.use:
        return _all_columns(calendar, source, remark)
    table, series = calendar.table, Columns()
    for name, parts in vendor.use.items():
        found = table.find(parts[0])
        if not name and len(found) > 1:  # a column for each ticker
            series |= {table.header[k].split()[-1]: [k] for k in found}
        else:
            name = table.header[found[0]] if name == "*" else name or Path(source.file).stem
            series[name] = [table.find(part)[0] for part in parts]
    used = (" + ".join(table.header[k] for k in columns) for columns in series.values())
    remark(f"read as {vendor.name}, using {', '.join(used)}; `columns` chooses others")
    return series


def never_falls_below_zero(table: Table, column: int) -> bool:
    numbers = map(any_number, table.column(column))
    return all(number.value >= 0 or number.value in MISSING_CODES for number in numbers if number)


def _all_columns(calendar: Calendar, source: ReturnsSource, remark: Remark) -> Columns:
    table = calendar.table
    if table.find("close") and table.find("open|high|low|volume"):
        raise InputError(
            f"{table.sheet.name} has 'Close', which leaves out dividends, and no 'Adj Close'. "
            "Download adjusted prices; or choose 'Close' with `columns`, and add any with `dividends`"
        )
    options = [k for name in (*source.rows, source.dividends or "?") for k in table.matches(name)]
    series: dict[str, list[int]] = {}
    for k, heading in enumerate(table.header):
        cells, name = table.column(k), PERCENT_NAME.sub("", heading) or heading
        counter = [parse_number(cell) for cell in cells]
        counts = all(counter) and sorted(n.value for n in counter if n) in _counts(len(cells))
        if (
            k in (*calendar.keys, *options)
            or k in table.find(DATE_NAMES)
            or (not name and (counts or not any(cells)))
        ):
            continue
        if not any(map(is_number, cells)) and not all(map(is_missing, cells)):
            remark(f"left out the column '{heading}', which holds text")
        elif k in table.sheet.hidden and not table.across:
            remark(f"warning: left out the hidden column '{heading}'. To use it, name it in `columns`")
        elif re.fullmatch(vendors.NO_INVESTMENT, plain(name)) and never_falls_below_zero(table, k):
            remark(f"left out the column '{heading}', which is no investment")
        elif not name or plain(name) in map(plain, series):
            twins = table.find(re.escape(plain(heading)))
            fault = f"several columns are named '{name}'" if name else f"{table.place(k)} has no name"
            raise LayoutError(table, f"{table.sheet.name}: {fault}. Choose the assets with `columns`", twins)
        else:
            series[name] = [k]
    if not series:
        reason = "has dates but no column of an investment's returns or prices. Choose one with `columns`"
        raise LayoutError(table, f"{table.sheet.name} {reason}")
    return series


def _chosen(calendar: Calendar, source: ReturnsSource) -> Columns:
    table, series = calendar.table, Columns()
    for name, wanted in (source.columns or {}).items():
        if plain(name) in (*DATE_KEYS, *PERIOD_KEYS):
            continue
        if table.matches(name) and not table.matches(wanted) and "+" not in wanted:
            reason = f"has no column '{wanted}'. In `columns`, your name comes first and the file's second"
            raise LayoutError(table, f"{table.sheet.name} {reason}")
        parts = [wanted] if table.matches(wanted) else wanted.split("+")
        series[name] = [table.named(part.strip(), "columns") for part in parts]
        if set(series[name]) & set(calendar.keys):
            raise LayoutError(table, f"{table.sheet.name}: '{wanted}' holds the dates. Choose another")
    return series


def likely_columns(table: Table) -> dict[str, int]:
    """Guess at the dates and at one asset, for a proposal. A column with losses is the likeliest."""
    keys = date_columns(table) or [0]
    dates = {"year": keys[0]} | ({"month": keys[1]} if keys[1:] else period_column(table, keys[0]))
    numeric = [
        k
        for k in range(len(table.header))
        if k not in dates.values() and any(map(is_number, table.column(k)))
    ]
    asset = min(numeric, key=lambda k: never_falls_below_zero(table, k), default=len(table.header) - 1)
    return dates | {"asset": asset}


def _counts(length: int) -> list[list[int]]:
    """Row numbers, as data frames and spreadsheets add them."""
    return [list(range(start, start + length)) for start in (0, 1)]

"""Which columns of a dated table are read, and under what names."""

import re
from collections.abc import Callable
from pathlib import Path

from outlive.core.errors import InputError
from outlive.core.names import plain, suggestion
from outlive.core.numbers import any_number, is_missing, is_number, parse_number
from outlive.inputs import vendors
from outlive.inputs.calendar import DATE_NAMES, Calendar
from outlive.inputs.options import ReturnsSource
from outlive.inputs.tables import Table
from outlive.inputs.units import MISSING_CODES, PERCENT_NAME

Columns = dict[str, list[int]]  #: for each of our names, the columns that are added to give it
Remark = Callable[[str], None]


def choose_columns(
    calendar: Calendar, source: ReturnsSource, vendor: vendors.Source, remark: Remark
) -> Columns:
    if source.columns:
        return _chosen(calendar, source)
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
    options = [table.named(name, "rows") for name in source.rows] + table.find(
        re.escape(plain(source.dividends or "?"))
    )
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
            fault = f"several columns are named '{name}'" if name else f"column {k + 1} has no name"
            raise InputError(
                f"{table.sheet.name}: {fault}. Name each once, or choose the assets with `columns`"
            )
        else:
            series[name] = [k]
    if not series:
        raise InputError(
            f"{table.sheet.name} has dates but no column of an investment's returns or prices. Add a column"
            " for each asset"
        )
    return series


def _chosen(calendar: Calendar, source: ReturnsSource) -> Columns:
    table = calendar.table
    header = table.header

    def matches(wanted: str) -> list[int]:
        exact = [k for k, name in enumerate(header) if name == " ".join(wanted.split())]
        loose = [
            k
            for k, name in enumerate(header)
            if plain(wanted) in (plain(name), plain(PERCENT_NAME.sub("", name)))
        ]
        return exact or loose

    series: dict[str, list[int]] = {}
    for name, wanted in (source.columns or {}).items():
        series[name] = []
        for part in [wanted] if matches(wanted) else wanted.split("+"):
            found = matches(part)
            if len(found) > 1:
                raise InputError(f"{source.file}: several columns are named '{part}'. Rename all but one")
            if not found or found[0] in calendar.keys:
                turned = ""
                if matches(name):
                    turned = " In `columns`, your name comes first and the file's second."
                others = [name for k, name in enumerate(header) if k not in calendar.keys]
                raise InputError(
                    f"{source.file} has no column '{part.strip()}'.{turned} {suggestion(part, others)}"
                )
            series[name] += found
    return series


def _counts(length: int) -> list[list[int]]:
    """Row numbers, as data frames and spreadsheets add them."""
    return [list(range(start, start + length)) for start in (0, 1)]

"""Ask about a column whose values do not look like nominal total returns, unless `meaning` has answered."""

import re

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import InputError
from outlive.core.known_returns import Likeness, likeness, look_like_yields
from outlive.core.names import plain
from outlive.core.numbers import parse_number
from outlive.inputs import vendors
from outlive.inputs.history_file import HistoryFile
from outlive.inputs.meanings import IF_YIELDS, dividend_doubt, is_inflation


def question_values(
    file: HistoryFile, years: Array, series: dict[str, Array], inflation: Array | None
) -> None:
    """`inflation` is what will be taken off the returns."""
    lacking = []
    for name, (k, *_) in file.series.items():
        if file.meanings[name] or is_inflation(name):
            continue
        returns, column = series[name], f"{file.table.sheet.name}: {file.table.listed([k])}"
        like = likeness(years, returns)
        if like and "the return of bills" in like.lacks:
            raise InputError(
                f"{column} looks like a risk premium: {like}. Add the bills, as in {{{name}: A + B}}; or set"
                " `meaning` to total_return if nothing is missing"
            )
        if sign := _sign_of_real(file, k, like, years, returns, inflation):
            if inflation is not None and inflation.any():
                raise InputError(
                    f"{column} looks like real returns: {sign}. Inflation would be taken off them again. Set"
                    " `meaning` to real_return; or to total_return if they are before inflation"
                )
            if inflation is None:
                file.remark(
                    f"warning: '{name}' looks like real returns, so every result is after inflation too:"
                    f" {sign}"
                )
        prices = file.units[k] == "price"
        if not (
            like or prices or re.fullmatch(vendors.CASH, plain(f"{name} {file.table.header[k]}"))
        ) and look_like_yields(returns):
            raise InputError(
                f"{column} never falls and barely changes from year to year, as yields do. {IF_YIELDS}"
            )
        added = file.dividends and file.dividends.name == name
        by_heading = None if like or added else dividend_doubt(file.table, k, file.vendor, prices)
        if doubt := f"'{name}' lacks dividends: {like}" if like and "dividends" in like.lacks else by_heading:
            lacking.append((name, doubt, "add them with `dividends`" if prices else "use total returns"))
    if lacking:
        _, doubt, fix = lacking[0]
        if others := ", ".join(f"'{name}'" for name, *_ in lacking[1:]):
            doubt += f", and {others} may lack them too"
        file.remark(
            f"warning: {doubt}. Without them, returns are too low, often by 2 to 4 points a year;"
            f" {fix}. If nothing is missing, set `meaning` to total_return"
        )


def _sign_of_real(
    file: HistoryFile, k: int, like: Likeness | None, years: Array, returns: Array, inflation: Array | None
) -> str | None:
    """Look at the shipped history, then at the file's other columns, and last at what the file says."""
    table = file.table
    if like and "inflation" in like.lacks:
        return str(like)
    if inflation is not None and inflation.any() and file.calendar.per_year == 1 and len(years) > 2:
        rows = [row for date, row in file.calendar.entries if date.year in years]
        for other in range(len(table.header)):
            numbers = [parse_number(table.cell(row, other), file.decimal) for row in rows]
            values = np.array([one.value if one else np.nan for one in numbers]) / (
                100 if file.units[k] == "percent" else 1
            )
            deflated = (1 + values) / (1 + inflation) - 1, values - inflation
            if other != k and any(np.abs(one - returns).max() < 0.0011 for one in deflated):
                return f"its values are those of {table.listed([other])} less inflation"
    headed = [
        one for one in range(len(table.header)) if re.fullmatch(vendors.REAL, plain(table.heading(one)))
    ]
    said = k in headed if headed else re.fullmatch(vendors.REAL_TITLE, table.title)
    return "the file says so" if said and not like else None

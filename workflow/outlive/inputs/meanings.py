"""What a column means: as `meaning` says, or as its source and heading show. Where that is open, ask."""

import re
from itertools import pairwise
from statistics import median

from outlive.core.errors import InputError
from outlive.core.names import plain, suggestion
from outlive.core.numbers import any_number
from outlive.inputs import vendors
from outlive.inputs.columns import Columns
from outlive.inputs.options import ReturnsSource
from outlive.inputs.tables import Table
from outlive.inputs.units import PERCENT_NAME

YIELDS = ("bill_yield", "bond_yield")
IF_YIELDS = (
    "Set `meaning` to bill_yield for a bill or cash, or to bond_yield with its `maturity` in years; or leave"
    " it out with `columns`. Only if these are returns after all, set `meaning` to total_return"
)


def heading_is(pattern: str, table: Table, column: int) -> bool:
    return bool(pattern and re.fullmatch(pattern, plain(PERCENT_NAME.sub("", table.header[column]))))


def is_inflation(name: str) -> bool:
    return bool(re.fullmatch(vendors.INFLATION, plain(name)))


def given_meanings(source: ReturnsSource, table: Table, series: Columns) -> dict[str, str | None]:
    """One meaning for all columns leaves out the inflation, and is refused where their headings differ."""
    assets = {name: columns[0] for name, columns in series.items() if not is_inflation(name)}
    if isinstance(source.meaning, dict):
        given = {plain(name): meaning for name, meaning in source.meaning.items()}
        if unknown := set(given) - set(map(plain, assets)):
            name = min(unknown)
            raise InputError(
                f"{source.file}: `meaning` names '{name}', which is no asset. {suggestion(name, assets)}"
            )
        found: dict[str, str | None] = {name: given.get(plain(name)) for name in series}
    else:
        found = {name: source.meaning if name in assets else None for name in series}
        pattern = vendors.REAL if source.meaning == "real_return" else vendors.YIELD
        marked = [name for name, k in assets.items() if heading_is(pattern, table, k)]
        if source.meaning and 0 < len(marked) < len(assets):
            raise InputError(
                f"{source.file}: by their headings, its columns are not all of one kind. Give `meaning` by"
                f" name, as in {{{marked[0]}: {source.meaning}}}"
            )
    bonds = [table.header[assets[name]] for name, meaning in found.items() if meaning == "bond_yield"]
    if len({tuple(re.findall(r"\d+", heading)) for heading in bonds}) > 1:
        raise InputError(
            f"{source.file}: {', '.join(bonds)} seem to differ in `maturity`. Choose one with `columns`, and"
            " `join` the file to itself for each other"
        )
    return found


def is_price_index(name: str, table: Table, column: int, values: list[float]) -> bool:
    """Whether a column of inflation holds the level of prices, and not their rise."""
    values = [value for value in values if value]
    if not is_inflation(name) or len(values) < 2 or min(values) < 0:
        return False
    steady = median(abs(after / before - 1) for before, after in pairwise(values)) < 0.12
    if heading_is(vendors.CPI, table, column):  # A long index spends most of its years near zero.
        return steady and (median(values) > 8 or max(values) > 50)
    return steady and median(values) > 50


def question_heading(vendor: vendors.Source, table: Table, column: int, values: list[float]) -> None:
    """Refuse what is headed as a yield or as no investment, unless it swings as returns do."""
    crossings = sum(before * after < 0 for before, after in pairwise(values))
    where = f"{table.sheet.name}, column '{table.header[column]}'"
    if min(values, default=0) >= 0 and heading_is(
        vendors.NO_INVESTMENT + vendor.no_investments, table, column
    ):
        raise InputError(
            f"{where} is no investment. Leave it out; or if it is one, set `meaning` to total_return"
        )
    if heading_is(vendors.YIELD, table, column) and crossings <= len(values) / 10:
        raise InputError(f"{where} looks like yields, which are not returns. {IF_YIELDS}")


def dividend_doubt(table: Table, column: int, vendor: vendors.Source, is_price: bool) -> str | None:
    """Why the column may leave out dividends, if it may."""
    heading = table.header[column]
    if heading_is(vendors.WITHOUT_DIVIDENDS, table, column):
        return f"'{heading}' leaves out dividends"
    if not is_price:
        return None
    if heading_is(vendors.ADJUSTED, table, column):
        plain_close = table.find(re.escape(re.sub(r"adj(usted)?\.? ?", "", plain(heading))))
        if plain_close and _numbers(table, plain_close[0]) == _numbers(table, column):
            return f"'{heading}' equals 'Close' throughout, so it has no dividends in it"
    if re.search(r"\^(?!\w*tr\b)", plain(heading) if "^" in "".join(table.header) else table.title):
        return f"'{heading}' is a price index, which leaves out dividends"
    if heading_is(vendor.with_dividends, table, column):
        paid = table.find("dividends")
        return (
            f"no dividends are recorded beside '{heading}'"
            if paid and not any(_numbers(table, paid[0]))
            else None
        )
    if heading_is(vendors.WITH_DIVIDENDS, table, column):
        return None
    if table.find(vendors.ADJUSTED):
        return f"'{heading}' leaves out dividends, and 'Adj Close' includes them"
    return f"'{heading}' is a price, with no sign that it includes dividends"


def _numbers(table: Table, column: int) -> list[float | None]:
    return [number and number.value for number in map(any_number, table.column(column))]

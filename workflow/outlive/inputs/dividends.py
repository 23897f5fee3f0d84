"""The dividends that go with a price: a column of amounts, or one yield."""

from statistics import median
from typing import NamedTuple

from outlive.core.errors import InputError
from outlive.core.names import plain
from outlive.core.numbers import is_missing, parse_number
from outlive.inputs.calendar import Calendar, label
from outlive.inputs.cells import Row
from outlive.inputs.dates import Date
from outlive.inputs.options import ReturnsSource

HIGHEST_YIELD = 0.15


class Dividends(NamedTuple):
    name: str  #: of the price that they go with
    decimal: str
    column: int | None = None
    paid: bool = False  #: whether a row holds its own period's, and not a year's worth
    rate: float = 0.0  #: a yearly yield, if there is no column

    def amount(self, calendar: Calendar, entry: tuple[Date, Row], price: float, years: float) -> float:
        """For a row whose period is that many years long."""
        (date, row), table = entry, calendar.table
        if self.column is None:
            return self.rate * years * price
        if self.paid and is_missing(table.cell(row, self.column)):
            return 0.0
        when = label(date, calendar.per_year)
        amount = table.number(row, self.column, self.decimal, when, ", or end `years` before it").value
        if not 0 <= amount <= price:
            raise InputError(
                f"{table.where(row, self.column, when)}: {amount:g} is no dividend on a price of {price:g}."
                " Correct it"
            )
        return amount if self.paid else amount * years


def dividends_of(
    name: str, price: int, given: str, source: ReturnsSource, calendar: Calendar, decimal: str
) -> Dividends:
    """`given` is a column's name or a yield."""
    table = calendar.table
    if (rate := parse_number(given)) and rate.mark == "%":
        if not 0 <= rate.value / 100 <= HIGHEST_YIELD:
            raise InputError(f"{source.file}: {given} will not do for `dividends`. Give 0% to 15%")
        return Dividends(name, decimal, rate=rate.value / 100)
    column = table.named(given, "dividends")
    amounts, prices = ([parse_number(cell, decimal) for cell in table.column(k)] for k in (column, price))
    if "yield" in plain(given) or any(amount and amount.mark == "%" for amount in amounts):
        raise InputError(
            f"{table.sheet.name}: '{given}' holds yields. For `dividends`, name a column of amounts, or give"
            " one yield such as 2%"
        )
    pairs = zip(amounts, prices, strict=True)
    usual = median(
        amount.value / level.value if amount and level and level.value else 0 for amount, level in pairs
    )
    if source.dividends_are:
        return Dividends(name, decimal, column, source.dividends_are == "paid")
    if calendar.per_year == 1 or usual * calendar.per_year > HIGHEST_YIELD:
        return Dividends(name, decimal, column, paid=False)
    if not usual:
        return Dividends(name, decimal, column, paid=True)
    raise InputError(
        f"{table.sheet.name}: is each '{given}' a year's worth, or what was paid in its period? Set"
        " `dividends_are` to yearly or paid"
    )

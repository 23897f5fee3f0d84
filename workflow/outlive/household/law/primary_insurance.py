"""The primary insurance amount (PIA) that follows from an earnings record, by 42 U.S.C. §415.

Amounts are monthly. The arithmetic is in exact fractions, because the law rounds down at each step.
"""

import csv
import functools
import math
from fractions import Fraction

from outlive.household.law.figures import figure
from outlive.household.shipped import WAGE_INDEX

FIRST_YEAR = 1951  #: Earlier pay does not count.
INDEX_LAG = 2  #: The formula for a year follows the average wage of this many years before.
CREDITS_A_YEAR = 4


@functools.cache
def _published(column: str) -> dict[int, Fraction]:
    with WAGE_INDEX.open(encoding="utf-8") as file:
        return {int(row["year"]): Fraction(row[column]) for row in csv.DictReader(file) if row[column]}


def yearly_figure(column: str, year: int, inflation: float) -> Fraction:
    """Return one of SSA's yearly amounts. Past the last one that is published, it follows prices."""
    known = min(year, max(_published(column)))
    return _published(column)[known] * Fraction(1 + inflation) ** (year - known)


def published_cola(year: int) -> float | None:
    """Return the cost-of-living adjustment of that year's December, if it is known."""
    percent = _published("cola_percent").get(year)
    return None if percent is None else float(percent / 100)


def credits(earnings: dict[int, float], year: int, inflation: float) -> int:
    """Count the credits. They went by quarters before 1978, so any pay then is taken to have earned four."""
    total = 0
    for worked, pay in earnings.items():
        if worked < min(_published("earnings_per_credit")):
            total += CREDITS_A_YEAR * (pay > 0)
        else:
            price = yearly_figure("earnings_per_credit", min(worked, year), inflation)
            total += min(int(pay // price), CREDITS_A_YEAR)
    return total


def _down_to_a_dime(amount: Fraction) -> Fraction:
    return Fraction(math.floor(10 * amount), 10)


def average_indexed_earnings(earnings: dict[int, float], eligible: int, year: int, inflation: float) -> int:
    """Return the average indexed monthly earnings (AIME) of the best years."""
    index_year, indexed = min(eligible, year) - INDEX_LAG, []
    for worked, pay in earnings.items():
        amount = min(Fraction(pay), yearly_figure("taxable_maximum", min(worked, year), inflation))
        if worked < index_year:
            now, then = (yearly_figure("average_wage_index", one, inflation) for one in (index_year, worked))
            amount = round(amount * now / then, 2)
        # The formula stays as it is from 62 on, while later pay rises with prices.
        indexed.append(amount * Fraction(1 + inflation) ** max(worked - max(year, eligible), 0))
    count = int(figure("computation_years", year))
    return math.floor(sum(sorted(indexed)[-count:]) / (12 * count))


def primary_insurance_amount(earnings: dict[int, float], eligible: int, year: int, inflation: float) -> float:
    """Return the PIA in the dollars of `year`, for someone who reaches 62 in the year `eligible`.

    Pay before `year` is as it was paid, and later pay is in that year's dollars. For someone younger than 62,
    wages are taken to grow no faster than prices, as they are on SSA's own statement.
    """
    if credits(earnings, year, inflation) < figure("credits_needed", year):
        return 0.0
    aime, formula_year = average_indexed_earnings(earnings, eligible, year, inflation), min(eligible, year)
    first, second = (
        round(yearly_figure(f"{which}_bend_point", formula_year, inflation)) for which in ("first", "second")
    )
    slices = min(aime, first), min(max(aime - first, 0), second - first), max(aime - second, 0)
    rates = [Fraction(str(rate)) for rate in figure("pia_rates", year)]
    pia = _down_to_a_dime(sum((rate * part for rate, part in zip(rates, slices, strict=True)), Fraction()))
    for december in range(formula_year, year):
        percent = _published("cola_percent").get(december, Fraction(100 * inflation))
        pia = _down_to_a_dime(pia * (1 + percent / 100))
    return float(pia)

"""One year's state income tax, by the formula that data/us_states.yaml describes.

Amounts are in today's dollars, and `state` is a record from `state_years`.
"""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import Record, record_type, step

MOST_ALLOWANCES, MOST_POINTS = 9, 13
MEASURES = ("agi", "without_benefits", "state_agi", "taxable")


class Parts(NamedTuple):
    """One person's income, and their share of the figures that belong to the return as a whole."""

    benefits: float  #: The part of Social Security that is taxed federally.
    pension: float
    ira: float
    conversions: float
    wages: float
    interest: float  #: This leaves out the interest of US Treasury bonds, which no state may tax.
    dividends: float
    gains: float
    other: float
    standard: float
    senior: float
    federal_tax: float
    gross_benefits: float
    deferrals: float  #: This pay went into a workplace plan, and is not among the wages.
    losses: float  #: The gains and the interest are after this much of a loss that was carried over.


#: An allowance may be a share of these. The last is the state's own tax, as the credits are taken.
BASES = (*Parts._fields, "tax")
INCOMES, TAX = BASES.index("standard"), BASES.index("tax")  #: So many parts are income.
BY_ALLOWANCE = (
    *("amount", "reduced", "above", "each", "allowance_indexed", "wages_up_to"),
    *("of_something", "of_income", "less_benefits", "less_gross_benefits"),
)
STATE = record_type(
    [(name, float) for name in ("taxes", "apart", "indexed", "taxes_benefits")]
    + [("deductions", np.uint64), ("allowances", np.uint64)]
    + [(name, float, (MOST_POINTS, 2)) for name in ("rates", "gains_rates")]
    + [(name, float, MOST_ALLOWANCES) for name in BY_ALLOWANCE]
    + [
        ("measure", np.uint64, MOST_ALLOWANCES),
        ("eligible", float, (MOST_ALLOWANCES, 2)),
        ("shares", float, (MOST_ALLOWANCES, 2, len(BASES))),
        ("scale", float, (MOST_ALLOWANCES, MOST_POINTS, 2)),
    ]
)


@step
def _by_brackets(rates: Array, unit: float, income: float) -> float:
    """The `unit` is what a dollar of the schedule is worth today."""
    tax = rate_below = 0.0
    for k in range(MOST_POINTS):
        if income <= unit * rates[k, 0]:
            break
        tax += (rates[k, 1] - rate_below) * (income - unit * rates[k, 0])
        rate_below = rates[k, 1]
    return tax


@step
def _scale(state: Record, k: int, unit: float, income: float) -> float:
    """Interpolate the kth allowance's factor, which is flat beyond its first and last points."""
    points, j = state.scale, 0
    while income > unit * points[k, j, 0]:
        j += 1
    low = max(j - 1, 0)
    if points[k, j, 0] == np.inf or points[k, j, 1] == points[k, low, 1]:
        return points[k, low, 1]
    along = (income / unit - points[k, low, 0]) / (points[k, j, 0] - points[k, low, 0])
    return points[k, low, 1] + along * (points[k, j, 1] - points[k, low, 1])


@step
def _before_limits(
    state: Record, k: int, person: int, parts: Parts, amount: float, tax: float, deflator: float
) -> float:
    if not state.eligible[k, person]:
        return 0.0
    most = (
        amount - state.less_benefits[k] * parts.benefits - state.less_gross_benefits[k] * parts.gross_benefits
    )
    if not state.of_something[k]:
        return most
    base = state.shares[k, person, TAX] * tax + min(parts.wages, deflator * state.wages_up_to[k])
    for j in range(TAX):
        base += state.shares[k, person, j] * parts[j]
    return min(base, max(most, 0.0)) if state.each[k] else base


@step
def _allowance(
    state: Record, k: int, deflator: float, people: tuple[Parts, Parts], income: float, tax: float
) -> tuple[float, float]:
    """Return the kth allowance, and the first person's share of it if spouses are taxed apart."""
    unit = 1.0 if state.allowance_indexed[k] else deflator
    factor = _scale(state, k, unit, income)
    if not factor:
        return 0.0, 0.0
    amount = unit * state.amount[k]
    tax_of_each = tax / 2 if state.eligible[k, 0] and state.eligible[k, 1] else tax
    first = _before_limits(state, k, 0, people[0], amount, tax_of_each, deflator)
    total = first + _before_limits(state, k, 1, people[1], amount, tax_of_each, deflator)
    if not total:
        return 0.0, 0.0
    value = total if state.each[k] else min(total, amount) if state.of_something[k] else amount
    if state.reduced[k]:
        value = max(value - state.reduced[k] * max(income - unit * state.above[k], 0.0), 0.0)
    return value * factor, first / total if state.apart else 0.0


@step
def _income(parts: Parts, taxes_benefits: float) -> float:
    total = taxes_benefits * parts.benefits
    for j in range(1, INCOMES):
        total += parts[j]
    return total


@step
def state_tax(
    state: Record, deflator: float, people: tuple[Parts, Parts], agi: float, local_rate: float
) -> float:
    """Return the tax after the credits that cannot be refunded, plus a local tax on the same income."""
    first, second = _income(people[0], state.taxes_benefits), _income(people[1], state.taxes_benefits)
    without_benefits, state_agi = agi - people[0].benefits - people[1].benefits, first + second
    for k in range(state.deductions):
        income = (agi, without_benefits, state_agi, first + second)[state.measure[k]]
        deduction, share = _allowance(state, k, deflator, people, income, 0.0)
        first, second = first - share * deduction, second - (1 - share) * deduction
        state_agi -= state.of_income[k] * deduction
    taxable, unit = max(first + second, 0.0), 1.0 if state.indexed else deflator
    tax = _by_brackets(state.rates, unit, taxable)
    if state.apart:  # What one spouse cannot use of the deductions goes to the other.
        first = min(max(first, 0.0), taxable)
        tax = _by_brackets(state.rates, unit, first) + _by_brackets(state.rates, unit, taxable - first)
    if state.gains_rates[0, 0] == 0:
        ordinary = max(taxable - people[0].gains - people[1].gains, 0.0)
        on_gains = _by_brackets(state.gains_rates, unit, taxable) - _by_brackets(
            state.gains_rates, unit, ordinary
        )
        tax = min(tax, _by_brackets(state.rates, unit, ordinary) + on_gains)
    for k in range(state.deductions, state.allowances):
        income = (agi, without_benefits, state_agi, taxable)[state.measure[k]]
        tax = max(tax - _allowance(state, k, deflator, people, income, tax)[0], 0.0)
    return tax + local_rate * taxable

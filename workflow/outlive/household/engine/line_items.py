"""The line items of a taxed year's ledger, and the steps that enter its taxes.

The ledger's type, ledger.csv, plan.json, the tax chart and the year's total all follow from `LINE_ITEMS`.
To add a cash flow that depends on income, declare it there as a tax and enter it in `enter_taxes`. The
withdrawals then pay for it, and the optimizer weighs it. A credit is a tax below zero.
"""

from typing import NamedTuple

import numpy as np
from numba import literal_unroll

from outlive.core.arrays import Array
from outlive.core.compiled import Record, compiled, record_type, step
from outlive.household.law.income_tax import GrossIncome, flat_state_tax, form_1040
from outlive.household.law.medicare import irmaa, irmaa_tier


class LineItem(NamedTuple):
    name: str
    label: str  #: It is written as in the middle of a sentence.
    is_tax: bool = False
    per_person: bool = False


#: Amounts are in today's dollars. Balances are those at the start of the year, after any annuity premium.
LINE_ITEMS = (
    LineItem("taxable", "taxable"),
    LineItem("traditional", "traditional", per_person=True),
    LineItem("roth", "Roth", per_person=True),
    LineItem("basis", "cost basis"),
    LineItem("from_taxable", "from taxable"),  # It is below zero if money is added.
    LineItem("from_traditional", "from traditional", per_person=True),  # It has the RMD, but no conversion.
    LineItem("from_roth", "from Roth", per_person=True),
    LineItem("rmd", "RMD", per_person=True),
    LineItem("conversion", "converted", per_person=True),
    LineItem("ordinary", "ordinary income"),
    LineItem("interest", "interest"),
    LineItem("qualified_dividends", "qualified dividends"),
    LineItem("long_term_gains", "long-term gains"),
    LineItem("agi", "adjusted gross income"),
    LineItem("taxable_income", "taxable income"),
    LineItem("federal_tax", "federal tax", is_tax=True),
    LineItem("penalty", "early withdrawal penalty"),  # It is part of the federal tax.
    LineItem("state_tax", "state tax", is_tax=True),
    LineItem("irmaa", "Medicare surcharge", is_tax=True),
)
TAXES = tuple(item.name for item in LINE_ITEMS if item.is_tax)
PREMIUM_FIELDS = [
    ("premium", float, (3, 2)),  # An annuity's premium, by the kind of account that paid and by its owner.
    ("premium_withdrawn", float),  # The part that a traditional account could not pay free of tax.
    ("premium_left_roth", float),  # The part that a Roth account could pay only by a withdrawal.
    ("premium_penalized", float),  # The part of those two which was an early distribution.
]
ENTRY = record_type([(item.name, float, (2,) * item.per_person) for item in LINE_ITEMS] + PREMIUM_FIELDS)


@step
def total_tax(entry: Record) -> float:
    total = 0.0
    for name in literal_unroll(TAXES):
        total += entry[name]
    return total


@step
def enter_irmaa(entry: Record, law: Record, settings: Record, as_filed: Record, past_agi: float) -> None:
    """Enter Medicare's surcharge, which follows an earlier return and the filing status that it had."""
    entry.irmaa = settings.taxed * law.on_medicare * irmaa(law, irmaa_tier(as_filed, past_agi))


@step
def enter_taxes(
    entry: Record,
    law: Record,
    settings: Record,
    deflator: float,
    income: GrossIncome,
    early: float,
    medical: float = 0.0,
) -> float:
    """Enter all that follows from this year's income, and return the part of the tax that does.

    `settings` has the numbers under the household's `tax` key. The `early` distributions from retirement
    accounts bear the additional tax of Form 5329 (26 U.S.C. §72(t)).
    """
    federal = form_1040(law, deflator, income, medical)
    entry.agi, entry.taxable_income = federal.agi, federal.taxable_income
    if settings.taxed:
        entry.penalty = law.early_distribution_rate * early
        entry.federal_tax = federal.tax + entry.penalty
        entry.state_tax = flat_state_tax(settings.state, federal)
    return total_tax(entry) - entry.irmaa


@compiled
def taxes_on(
    law: Array,
    settings: Array,
    deflators: Array,
    ordinary: Array,
    interest: Array,
    benefits: Array,
    medical: float,
) -> Array:
    """Return the tax on an income without gains. Its parts are by date and life state, as the `law` is."""
    taxes, entries = np.empty(law.shape), np.zeros(1, ENTRY)
    for t in range(law.shape[0]):
        for s in range(law.shape[1]):
            income = GrossIncome(ordinary[t, s], interest[t, s], 0.0, benefits[t, s])
            taxes[t, s] = enter_taxes(entries[0], law[t, s], settings[0], deflators[t], income, 0.0, medical)
    return taxes

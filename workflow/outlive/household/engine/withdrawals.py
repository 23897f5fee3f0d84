"""One year's withdrawals and Roth conversion, which must pay for the spending and for their own tax.

After the RMDs, the rule plans a draw from the traditional accounts that fills the tax brackets up to a
ceiling. The year's bills are paid from the `Sources` in the rule's order, and what they leave of the planned
draw is converted to Roth.
"""

from typing import NamedTuple

import numpy as np

from outlive.core.compiled import Record, step
from outlive.household.engine.accounts import SEASONING
from outlive.household.engine.line_items import enter_taxes
from outlive.household.law.income_tax import GrossIncome, bracket_room
from outlive.household.law.medicare import IRMAA_LOOKBACK, irmaa, irmaa_tier

TOLERANCE = 1e-6  #: A year's ledger balances to within this many dollars.
SECANT_STEPS, MOST_STEPS = 12, 200  #: The gross-up tries the secant method, and then bisects.
STEEPEST = 0.7  #: A secant step assumes no higher marginal tax rate than this.
CLIFF_MARGIN = 10  #: A draw stops at an IRMAA tier that it would pass by less than this times the surcharge.
FROM_TAXABLE, FROM_PLANNED, FROM_ROTH, FROM_TRADITIONAL = range(4)
Order = tuple[int, int, int, int]


class Sources(NamedTuple):
    """The money that can be withdrawn. A rule orders the first four sources, and the others come last."""

    taxable: float
    planned: float  #: Traditional money, up to the year's ceiling.
    roth: float
    traditional: float  #: Traditional money beyond that ceiling.
    early_traditional: float  #: These two bear the penalty on early distributions.
    early_roth: float


class Year(NamedTuple):
    """What is known about a year before its withdrawals, in today's dollars."""

    t: int
    law: Record
    settings: Record
    deflator: float
    need: float  #: The spending and expenses, less the income.
    benefits: float
    interest_yield: float  #: These two are earned on a dollar in the taxable account.
    dividend_yield: float
    ceiling: float  #: The taxable income that the planned draw reaches. Below zero, none is planned.
    ceiling_counts_gains: bool
    order: Order
    older: int  #: This person's accounts are drawn first.


@step
def _penalty_free_roth(accounts: Record, year: Year, k: int) -> float:
    limit = year.deflator * accounts.roth_basis[k] if year.law.young[k] else np.inf
    return min(accounts.roth[k], limit)


@step
def _gain_share(accounts: Record) -> float:
    return max(1 - accounts.basis / accounts.taxable, 0.0) if accounts.taxable > 0 else 0.0


@step
def _with_taxable_account(accounts: Record, year: Year, income: GrossIncome, sold: float) -> GrossIncome:
    """Add the gain on a sale from the taxable account, and the interest and dividends on what is left."""
    held = accounts.taxable - sold
    gains = income.gains + held * year.dividend_yield + max(sold, 0.0) * _gain_share(accounts)
    return GrossIncome(income.ordinary, income.interest + held * year.interest_yield, gains, income.benefits)


@step
def _planned_draw(accounts: Record, year: Year, known: GrossIncome, need: float) -> float:
    """Return the draw that reaches the year's ceiling, given what the taxable account is likely to bring."""
    if year.ceiling < 0:
        return 0.0
    sale = min(max(need + accounts.last_tax, 0.0), accounts.taxable) if year.order[0] == FROM_TAXABLE else 0.0
    likely = _with_taxable_account(accounts, year, known, sale)
    ceiling = year.ceiling - likely.gains if year.ceiling_counts_gains else year.ceiling
    return bracket_room(year.law, year.deflator, likely, ceiling)


@step
def _sources(accounts: Record, year: Year, planned: float) -> tuple[Sources, float]:
    """Divide the accounts into sources. Also return the part of the draw that is converted before 59½."""
    penalized, traditional = year.law.penalized, accounts.traditional
    early = penalized[0] * traditional[0] + penalized[1] * traditional[1]
    free = (1 - penalized[0]) * traditional[0] + (1 - penalized[1]) * traditional[1]
    roth = _penalty_free_roth(accounts, year, 0) + _penalty_free_roth(accounts, year, 1)
    drawn = min(planned, free)
    converted = min(planned - drawn, early) if year.settings.converts else 0.0
    early_roth = accounts.roth[0] + accounts.roth[1] - roth + converted
    return Sources(accounts.taxable, drawn, roth, free - drawn, early - converted, early_roth), converted


@step
def _take(amount: float, sources: Sources, order: Order, source: int) -> float:
    """Return what one of the ordered sources pays of the amount, once those ahead of it are empty."""
    for other in order:
        if other == source:
            break
        amount -= sources[other]
    return min(max(amount, 0.0), sources[source])


@step
def _split(amount: float, sources: Sources, order: Order) -> Sources:
    """Divide a withdrawal among the sources. An amount below zero is added to the taxable account."""
    early = amount - (sources.taxable + sources.planned + sources.roth + sources.traditional)
    return Sources(
        taxable=_take(amount, sources, order, FROM_TAXABLE) + min(amount, 0.0),
        planned=_take(amount, sources, order, FROM_PLANNED),
        roth=_take(amount, sources, order, FROM_ROTH),
        traditional=_take(amount, sources, order, FROM_TRADITIONAL),
        early_traditional=min(max(early, 0.0), sources.early_traditional),
        early_roth=min(max(early - sources.early_traditional, 0.0), sources.early_roth),
    )


@step
def gross_up(
    accounts: Record, entry: Record, year: Year, known: GrossIncome, sources: Sources, need: float
) -> tuple[Sources, float]:
    """Find the withdrawals that pay for the need and for their own tax, and enter that tax.

    Return them with the amount that is still unpaid, if the accounts run out. Each trial narrows a bracket
    around the answer, so the search ends even where the tax falls or jumps as income rises.
    """
    everything, rate = sum(sources), accounts.last_marginal_rate
    too_little, too_much, last_amount, last_tax = -np.inf, np.inf, 0.0, 0.0
    amount = min(need + accounts.last_tax, everything)
    for steps in range(MOST_STEPS):
        taken = _split(amount, sources, year.order)
        planned = sources.planned if year.settings.converts else taken.planned
        entry.ordinary = known.ordinary + planned + taken.traditional + taken.early_traditional
        income = GrossIncome(entry.ordinary, known.interest, known.gains, known.benefits)
        income = _with_taxable_account(accounts, year, income, taken.taxable)
        early = entry.premium_penalized + taken.early_traditional + taken.early_roth
        tax = enter_taxes(entry, year.law, year.settings, year.deflator, income, early)
        unpaid, tolerance = need + tax - amount, TOLERANCE + 1e-14 * (abs(need) + abs(tax))
        too_little, too_much = (amount, too_much) if unpaid > 0 else (too_little, amount)
        if abs(unpaid) <= tolerance or too_little >= everything or too_much - too_little <= tolerance / 4:
            break
        if steps:
            rate = min(max((tax - last_tax) / (amount - last_amount), -STEEPEST), STEEPEST)
        last_amount, last_tax, amount = amount, tax, amount + unpaid / (1 - rate)
        if too_much - too_little < np.inf and (steps >= SECANT_STEPS or not too_little < amount < too_much):
            amount = (too_little + too_much) / 2
        amount = min(amount, everything)
    entry.interest, accounts.last_tax, accounts.last_marginal_rate = income.interest, tax, rate
    return taken, 0.0 if abs(unpaid) <= tolerance else unpaid


@step
def _excess_over_irmaa_tier(law: Record, agi: float) -> float:
    """Return how far the income passes a tier, if that is too little to be worth the surcharge. Else 0."""
    for tier in range(irmaa_tier(law, agi) + 1):
        surcharge = (irmaa(law, tier) - irmaa(law, tier - 1)) * law.on_medicare_soon
        if agi - law.irmaa_tiers[tier] < CLIFF_MARGIN * surcharge:
            return agi - law.irmaa_tiers[tier] + 1
    return 0.0


@step
def _debit_retirement_accounts(
    accounts: Record, entry: Record, year: Year, taken: Sources, conversion: float, early_conversion: float
) -> None:
    """Make the withdrawals and conversions, from the older person's accounts first."""
    free, early = taken.planned + taken.traditional, taken.early_traditional
    roth, early_roth = taken.roth, taken.early_roth
    for k in (year.older, 1 - year.older):
        held, free_roth = accounts.traditional[k], _penalty_free_roth(accounts, year, k)
        spent = min(early if year.law.penalized[k] else free, held)
        converted = min(early_conversion if year.law.penalized[k] else conversion, held - spent)
        from_free_roth, from_early_roth = min(roth, free_roth), 0.0
        if year.law.young[k]:
            from_early_roth = min(early_roth, accounts.roth[k] - free_roth + converted)
            accounts.roth_basis[k] -= from_free_roth / year.deflator
            accounts.conversions[k, year.t % SEASONING] = converted / year.deflator
        if year.law.penalized[k]:
            early, early_conversion = early - spent, early_conversion - converted
        else:
            free, conversion = free - spent, conversion - converted
        roth, early_roth = roth - from_free_roth, early_roth - from_early_roth
        accounts.traditional[k] = held - spent - converted
        accounts.roth[k] = max(accounts.roth[k] + converted - from_free_roth - from_early_roth, 0.0)
        entry.from_traditional[k], entry.conversion[k] = entry.rmd[k] + spent, converted
        entry.from_roth[k] = from_free_roth + from_early_roth


@step
def _sell(accounts: Record, entry: Record, year: Year, amount: float) -> None:
    """Sell from the taxable account at the average basis, and reinvest its interest and dividends."""
    cost = accounts.basis * amount / accounts.taxable if amount > 0 else amount
    accounts.taxable -= amount
    accounts.basis += accounts.taxable * (year.interest_yield + year.dividend_yield) - cost
    entry.from_taxable, entry.qualified_dividends = amount, accounts.taxable * year.dividend_yield
    entry.long_term_gains += max(amount - cost, 0.0)


@step
def withdraw(accounts: Record, entry: Record, year: Year) -> float:
    """Complete the entry, which holds the year's income and charges so far. Return what could not be paid."""
    rmd = entry.rmd[0] + entry.rmd[1]
    for k in range(2):
        accounts.traditional[k] -= entry.rmd[k]
        if year.law.young[k]:
            accounts.roth_basis[k] += accounts.conversions[k, year.t % SEASONING]
    need = year.need + entry.irmaa - rmd
    known = GrossIncome(entry.ordinary + rmd, entry.interest, entry.long_term_gains, year.benefits)
    planned = _planned_draw(accounts, year, known, need)
    for last_try in (False, True):  # The second try cuts the planned draw back to an IRMAA tier.
        sources, early_conversion = _sources(accounts, year, planned)
        income = GrossIncome(known.ordinary + early_conversion, known.interest, known.gains, known.benefits)
        taken, unpaid = gross_up(accounts, entry, year, income, sources, need)
        optional = early_conversion + (sources.planned if year.settings.converts else taken.planned)
        excess = _excess_over_irmaa_tier(year.law, entry.agi)
        if last_try or not 0 < excess <= optional:
            break
        planned = optional - excess
    conversion = sources.planned - taken.planned if year.settings.converts else 0.0
    _debit_retirement_accounts(accounts, entry, year, taken, conversion, early_conversion)
    _sell(accounts, entry, year, taken.taxable)
    accounts.past_agi[year.t % IRMAA_LOOKBACK] = entry.agi / year.deflator
    return unpaid

"""The withdrawals that pay for one year's spending and for their own tax, given the draw that is planned.

The bills are paid from the `Sources` in the rule's order, and what they leave of the planned draw from the
traditional accounts is converted to Roth.
"""

from typing import NamedTuple

import numpy as np

from outlive.core.compiled import Record, compiled, step
from outlive.household.engine.holdings import gains_on
from outlive.household.engine.line_items import Circumstances, Particulars, enter_taxes
from outlive.household.law.income_tax import GrossIncome

TOLERANCE = 1e-6  #: A year's ledger balances to within this many dollars.
SECANT_STEPS, MOST_STEPS = 12, 200  #: The gross-up tries the secant method, and then bisects.
STEEPEST = 0.7  #: A secant step assumes no higher marginal tax rate than this.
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


class Yields(NamedTuple):
    """What a dollar in the taxable account earns in a year."""

    stock_dividends: float
    #: This and the next are earned on the other holding, which is a blend if no stocks are apart.
    interest: float
    dividends: float
    treasury_share: float  #: This part of the interest is free of state tax.


class Year(NamedTuple):
    """What is known about a year before its withdrawals, in today's dollars."""

    t: int
    given: Circumstances
    need: float  #: The spending, the expenses and the contributions, less the income.
    benefits: float
    yields: Yields
    stocks_wanted: float  #: Money that is added to the taxable account buys up to this much in stocks.
    ceiling: float  #: The taxable income that the planned draw reaches. Below zero, none is planned.
    ceiling_counts_gains: bool
    income_cap: float  #: The income is kept below this, for the sake of the premium tax credit.
    order: Order
    older: int  #: This person's accounts are drawn first.


class Trial(NamedTuple):
    taken: Sources
    conversion: float  #: These two are from the accounts that bear no penalty, and from those that do.
    early_conversion: float
    unpaid: float
    magi: float


@step
def penalty_free_roth(accounts: Record, year: Year, k: int) -> float:
    limit = year.given.deflator * accounts.roth_basis[k] if year.given.law.young[k] else np.inf
    return min(accounts.roth[k], limit)


@step
def stocks_sold(accounts: Record, year: Year, amount: float) -> float:
    """A withdrawal from the taxable account takes its stocks last."""
    if amount < 0:
        return -min(-amount, year.stocks_wanted)
    return min(max(amount - (accounts.taxable - accounts.stocks), 0.0), accounts.stocks)


@step
def taxable_income(accounts: Record, year: Year, amount: float) -> tuple[float, float, float]:
    """Return the taxable account's interest, dividends and gains, if that amount is withdrawn from it."""
    sold = stocks_sold(accounts, year, amount)
    stocks, yields = accounts.stocks - sold, year.yields
    other = accounts.taxable - amount - stocks
    dividends = stocks * yields.stock_dividends + other * yields.dividends
    return other * yields.interest, dividends, gains_on(accounts, sold, amount - sold)


@step
def _sources(accounts: Record, year: Year, planned: float) -> tuple[Sources, float]:
    """Divide the accounts into sources. Also return the part of the draw that is converted before 59½."""
    penalized, traditional = year.given.law.penalized, accounts.traditional
    early = penalized[0] * traditional[0] + penalized[1] * traditional[1]
    free = (1 - penalized[0]) * traditional[0] + (1 - penalized[1]) * traditional[1]
    roth = penalty_free_roth(accounts, year, 0) + penalty_free_roth(accounts, year, 1)
    drawn = min(planned, free)
    converted = min(planned - drawn, early) if year.given.settings.converts else 0.0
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
def _enter_return(
    accounts: Record,
    entry: Record,
    year: Year,
    known: GrossIncome,
    taken: Sources,
    converted: float,
    cliff: float,
) -> float:
    """Enter the income and the taxes that go with these withdrawals and that conversion. Return the bill."""
    interest, entry.qualified_dividends, gains = taxable_income(accounts, year, taken.taxable)
    drawn = taken.planned + taken.traditional + taken.early_traditional + converted
    entry.ordinary, entry.interest, entry.long_term_gains = (
        known.ordinary + drawn,
        known.interest + interest,
        known.gains + gains,
    )
    from_older = min(drawn, accounts.traditional[year.older])
    from_first = drawn - from_older if year.older else from_older
    particulars = Particulars(
        (entry.ira_income[0] + from_first, entry.ira_income[1] + drawn - from_first),
        entry.conversion[0] + entry.conversion[1] + converted,
        entry.qualified_dividends,
        interest * year.yields.treasury_share,
        entry.premium_penalized + taken.early_traditional + taken.early_roth,
        year.given.facts.charity - entry.qcd[0] - entry.qcd[1],
        0.0,
    )
    income = GrossIncome(
        entry.ordinary, entry.interest, entry.long_term_gains + entry.qualified_dividends, known.benefits
    )
    return enter_taxes(entry, year.given, income, particulars, cliff)


@step
def gross_up(
    accounts: Record,
    entry: Record,
    year: Year,
    known: GrossIncome,
    sources: Sources,
    early_conversion: float,
    need: float,
    cliff: float,
) -> tuple[Sources, float]:
    """Find the withdrawals that pay for the need and for their own tax, and enter that tax.

    Return them with the amount that is still unpaid, if the accounts run out. Each trial narrows a bracket
    around the answer, so the search ends even where the bill jumps. Where it jumps down, there may be no
    exact answer. The least that is enough is then taken, and the amount unpaid is below zero.
    """
    everything, rate = sum(sources), accounts.last_marginal_rate
    too_little, too_much, last_amount, last_tax = -np.inf, np.inf, 0.0, 0.0
    amount = min(need + accounts.last_tax, everything)
    for steps in range(MOST_STEPS):
        taken = _split(amount, sources, year.order)
        converted = early_conversion + year.given.settings.converts * (sources.planned - taken.planned)
        tax = _enter_return(accounts, entry, year, known, taken, converted, cliff)
        unpaid, tolerance = need + tax - amount, TOLERANCE + 1e-14 * (abs(need) + abs(tax))
        too_little, too_much = (amount, too_much) if unpaid > 0 else (too_little, amount)
        at_a_jump = too_much - too_little <= tolerance / 4
        if abs(unpaid) <= tolerance or too_little >= everything or (at_a_jump and unpaid < 0):
            break
        if steps:
            rate = min(max((tax - last_tax) / (amount - last_amount), -STEEPEST), STEEPEST)
        last_amount, last_tax, amount = amount, tax, amount + unpaid / (1 - rate)
        if too_much - too_little < np.inf and (steps >= SECANT_STEPS or not too_little < amount < too_much):
            amount = (too_little + too_much) / 2
        amount = too_much if at_a_jump else min(amount, everything)
    accounts.last_tax, accounts.last_marginal_rate = tax, rate
    return taken, 0.0 if abs(unpaid) <= tolerance else unpaid


@compiled
def try_draw(
    accounts: Record, entry: Record, year: Year, known: GrossIncome, need: float, draw: float, cliff: float
) -> Trial:
    """Enter the year as it would be with that planned draw, and leave the accounts as they are.

    A draw below zero spends that much Roth money first. The premium tax credit ends above the `cliff`.
    """
    sources, early_conversion = _sources(accounts, year, max(draw, 0.0))
    first = min(max(-draw, 0.0), sources.roth)
    rest = Sources(sources[0], sources[1], sources.roth - first, sources[3], sources[4], sources[5])
    taken, unpaid = gross_up(accounts, entry, year, known, rest, early_conversion, need - first, cliff)
    taken = Sources(taken[0], taken[1], taken.roth + first, taken[3], taken[4], taken[5])
    magi = (
        entry.ordinary + entry.interest + entry.qualified_dividends + entry.long_term_gains + known.benefits
    )
    conversion = year.given.settings.converts * (sources.planned - taken.planned)
    return Trial(taken, conversion, early_conversion, unpaid, magi)

"""One year's withdrawals and Roth conversion.

Gifts, the RMDs and any set conversion come first. The rule then plans a draw from the traditional accounts
that fills the tax brackets up to a ceiling, and adjusts it for the premium tax credit and Medicare's tiers.
"""

import numpy as np

from outlive.core.compiled import Record, step
from outlive.household.engine.accounts import SEASONING
from outlive.household.engine.gross_up import (
    FROM_TAXABLE,
    Trial,
    Year,
    penalty_free_roth,
    stocks_sold,
    taxable_income,
    try_draw,
)
from outlive.household.engine.holdings import sell
from outlive.household.engine.subsidy import draw_for_credit
from outlive.household.law.income_tax import GrossIncome, bracket_room
from outlive.household.law.medicare import IRMAA_LOOKBACK, irmaa, irmaa_tier

CLIFF_MARGIN = 10  #: A draw stops at an IRMAA tier that it would pass by less than this times the surcharge.


@step
def _give_and_take_rmds(accounts: Record, entry: Record, year: Year) -> float:
    """Give from the IRAs, where an RMD is due first, and take the rest of the RMDs. Return all that they pay.

    A qualified charitable distribution (QCD) counts toward the RMD, and is not income (26 U.S.C. §408(d)(8)).
    """
    law, gift = year.given.law, year.given.facts.charity
    entry.qcd[0] = entry.qcd[1] = 0.0
    for within_rmd in (True, False):
        for k in (year.older, 1 - year.older):
            most = min(
                entry.rmd[k] if within_rmd else accounts.traditional[k], law.may_give[k] * law.qcd_limit
            )
            given = min(gift, most - entry.qcd[k])
            entry.qcd[k], gift = entry.qcd[k] + given, gift - given
    for k in range(2):
        entry.from_traditional[k] = max(entry.rmd[k], entry.qcd[k])
        accounts.traditional[k] -= entry.from_traditional[k]
        entry.ira_income[k] += entry.from_traditional[k] - entry.qcd[k]
        entry.ordinary += entry.from_traditional[k] - entry.qcd[k]
    return entry.from_traditional[0] + entry.from_traditional[1]


@step
def _convert(accounts: Record, entry: Record, year: Year, k: int, amount: float) -> None:
    accounts.traditional[k] -= amount
    accounts.roth[k] += amount
    entry.conversion[k] += amount
    if year.given.law.young[k]:
        accounts.conversions[k, year.t % SEASONING] += amount / year.given.deflator


@step
def _make_set_conversion(accounts: Record, entry: Record, year: Year) -> None:
    """The conversion of five years ago becomes free to withdraw, and this year's takes its place."""
    amount = year.given.facts.conversion
    for k in (year.older, 1 - year.older):
        accounts.roth_basis[k] += accounts.conversions[k, year.t % SEASONING]
        entry.conversion[k] = accounts.conversions[k, year.t % SEASONING] = 0.0
        converted = min(amount, max(accounts.traditional[k], 0.0))
        _convert(accounts, entry, year, k, converted)
        entry.ira_income[k] += converted
        entry.ordinary, amount = entry.ordinary + converted, amount - converted


@step
def _planned_draw(accounts: Record, year: Year, known: GrossIncome, need: float) -> float:
    """Return the draw that reaches the year's ceiling, given what the taxable account is likely to bring."""
    if year.ceiling < 0:
        return 0.0
    sale = min(max(need + accounts.last_tax, 0.0), accounts.taxable) if year.order[0] == FROM_TAXABLE else 0.0
    interest, dividends, gains = taxable_income(accounts, year, sale)
    likely = GrossIncome(
        known.ordinary, known.interest + interest, known.gains + dividends + gains, known.benefits
    )
    ceiling = year.ceiling - likely.gains if year.ceiling_counts_gains else year.ceiling
    return bracket_room(year.given.law, year.given.deflator, likely, ceiling)


@step
def _excess_over_irmaa_tier(law: Record, agi: float) -> float:
    """Return how far the income passes a tier, if that is too little to be worth the surcharge. Else 0."""
    for tier in range(irmaa_tier(law, agi) + 1):
        surcharge = (irmaa(law, tier) - irmaa(law, tier - 1)) * law.on_medicare_soon
        if agi - law.irmaa_tiers[tier] < CLIFF_MARGIN * surcharge:
            return agi - law.irmaa_tiers[tier] + 1
    return 0.0


@step
def _settle(
    accounts: Record, entry: Record, year: Year, known: GrossIncome, need: float, draw: float
) -> Trial:
    """Near the cliff, the bills may be payable both with the credit and without it. The first is taken."""
    cover = year.given.cover
    trial = try_draw(accounts, entry, year, known, need, draw, np.inf)
    if cover.enrolled and trial.magi > cover.cliff:
        return try_draw(accounts, entry, year, known, need, draw, cover.cliff)
    return trial


@step
def _debit_retirement_accounts(accounts: Record, entry: Record, year: Year, trial: Trial) -> None:
    """Make the withdrawals and conversions, from the older person's accounts first."""
    taken, law, conversion, early_conversion = (
        trial.taken,
        year.given.law,
        trial.conversion,
        trial.early_conversion,
    )
    free, early = taken.planned + taken.traditional, taken.early_traditional
    roth, early_roth = taken.roth, taken.early_roth
    for k in (year.older, 1 - year.older):
        held, free_roth = accounts.traditional[k], penalty_free_roth(accounts, year, k)
        spent = min(early if law.penalized[k] else free, held)
        converted = min(early_conversion if law.penalized[k] else conversion, max(held - spent, 0.0))
        if law.penalized[k]:
            early, early_conversion = early - spent, early_conversion - converted
        else:
            free, conversion = free - spent, conversion - converted
        accounts.traditional[k] -= spent
        _convert(accounts, entry, year, k, converted)
        from_free_roth, from_early_roth = min(roth, free_roth), 0.0
        if law.young[k]:
            from_early_roth = min(early_roth, accounts.roth[k] - free_roth)
            accounts.roth_basis[k] -= from_free_roth / year.given.deflator
        roth, early_roth = roth - from_free_roth, early_roth - from_early_roth
        accounts.roth[k] = max(accounts.roth[k] - from_free_roth - from_early_roth, 0.0)
        entry.from_traditional[k] += spent
        entry.from_roth[k] = from_free_roth + from_early_roth


@step
def _debit_taxable_account(
    accounts: Record, entry: Record, year: Year, amount: float, surplus: float
) -> None:
    """Make the sale, reinvest the interest and dividends, and put back any surplus that a jump has left."""
    stocks, yields = stocks_sold(accounts, year, amount), year.yields
    sell(accounts, stocks, amount - stocks)
    on_stocks, other = accounts.stocks * yields.stock_dividends, accounts.taxable - accounts.stocks
    accounts.stock_basis += on_stocks
    accounts.basis += on_stocks + other * (yields.interest + yields.dividends)
    sell(accounts, 0.0, -surplus)
    entry.from_taxable = amount - surplus
    entry.stocks_sold += stocks


@step
def withdraw(accounts: Record, entry: Record, year: Year) -> float:
    """Complete the entry, which holds the year's income and charges so far. Return what could not be paid."""
    need = year.need - _give_and_take_rmds(accounts, entry, year)
    _make_set_conversion(accounts, entry, year)
    known = GrossIncome(entry.ordinary, entry.interest, entry.long_term_gains, year.benefits)
    draw = _planned_draw(accounts, year, known, need)
    if year.given.cover.enrolled:
        draw = draw_for_credit(accounts, entry, year, known, need, draw)
    trial = _settle(accounts, entry, year, known, need, draw)
    optional = trial.early_conversion + trial.conversion + trial.taken.planned
    excess = _excess_over_irmaa_tier(year.given.law, entry.agi)
    if 0 < excess <= optional:
        trial = _settle(accounts, entry, year, known, need, optional - excess)
    _debit_retirement_accounts(accounts, entry, year, trial)
    _debit_taxable_account(accounts, entry, year, trial.taken.taxable, max(-trial.unpaid, 0.0))
    accounts.past_agi[year.t % IRMAA_LOOKBACK] = entry.agi / year.given.deflator
    return max(trial.unpaid, 0.0)

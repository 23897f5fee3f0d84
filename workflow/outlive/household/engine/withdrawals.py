"""One year's withdrawals and conversion, which must pay for the spending and for their own tax."""

from typing import NamedTuple

from outlive.core.compiled import step
from outlive.household.engine.accounts import SEASONING
from outlive.household.law.income_tax import Income, Record, Return, room_below, tax_return

TOLERANCE = 1e-6  #: dollars, in the year's books
SECANT_STEPS = 6  #: later steps take the tax as fixed, which is slow but sure
STEEPEST = 0.7  #: marginal rate that a step may assume
#: Withdrawals stop at one of Medicare's tiers if they would pass it by less than this times its surcharge.
CLIFF = 10


class Sources(NamedTuple):
    """The money that can be drawn after the RMDs. A rule orders the first four; the others come last."""

    taxable: float
    planned: float  #: traditional, up to the year's level of income
    roth: float
    traditional: float  #: beyond that level
    early: float  #: traditional, with the penalty
    locked: float  #: Roth, with the penalty


class Year(NamedTuple):
    """What is settled before the withdrawals, in today's dollars."""

    t: int
    deflator: float
    need: float  #: the spending and expenses, less the income
    benefits: float
    interest: float  #: on a dollar in the taxable account
    dividends: float
    level: float  #: of taxable income, to draw the traditional accounts up to; below zero for none
    with_gains: bool  #: whether dividends and gains count toward it
    order: tuple[int, int, int, int]  #: of the pots
    converts: bool  #: whether what is not spent of those draws goes to Roth, or stays
    older: int  #: the person whose accounts are drawn first


@step
def _open_roth(accounts: Record, law: Record, k: int, deflator: float) -> float:
    return min(accounts.roth[k], deflator * accounts.roth_open[k]) if law.early[k] else accounts.roth[k]


@step
def _gain_share(accounts: Record) -> float:
    return max(1 - accounts.basis / accounts.taxable, 0.0) if accounts.taxable > 0 else 0.0


@step
def _planned(accounts: Record, law: Record, year: Year, known: Income, need: float) -> float:
    """The draw that should fill the year's level, beside what the taxable account is likely to bring."""
    if year.level < 0:
        return 0.0
    sold = min(max(need + accounts.last_tax, 0.0), accounts.taxable) if year.order[0] == 0 else 0.0
    held = accounts.taxable - sold
    gains = known.gains + held * year.dividends + sold * _gain_share(accounts)
    likely = Income(known.ordinary, known.interest + held * year.interest, gains, known.benefits)
    return room_below(law, year.deflator, likely, year.level - gains if year.with_gains else year.level)


@step
def _pots(accounts: Record, law: Record, year: Year, planned: float) -> tuple[Sources, float]:
    """And the part of the planned draw that is converted before 59½."""
    early = law.early[0] * accounts.traditional[0] + law.early[1] * accounts.traditional[1]
    free = (1 - law.early[0]) * accounts.traditional[0] + (1 - law.early[1]) * accounts.traditional[1]
    roth = _open_roth(accounts, law, 0, year.deflator) + _open_roth(accounts, law, 1, year.deflator)
    drawn = min(planned, free)
    converted = min(planned - drawn, early) if year.converts else 0.0
    locked = accounts.roth[0] + accounts.roth[1] - roth + converted
    return Sources(accounts.taxable, drawn, roth, free - drawn, early - converted, locked), converted


@step
def _ahead_of(pot: int, pots: Sources, order: tuple[int, int, int, int]) -> float:
    total = 0.0
    for other in order:
        if other == pot:
            break
        total += pots[other]
    return total


@step
def _starts(pots: Sources, order: tuple[int, int, int, int]) -> Sources:
    """How much is drawn before each pot is touched."""
    free = pots.taxable + pots.planned + pots.roth + pots.traditional
    taxable, planned = _ahead_of(0, pots, order), _ahead_of(1, pots, order)
    return Sources(
        taxable, planned, _ahead_of(2, pots, order), _ahead_of(3, pots, order), free, free + pots.early
    )


@step
def _taken(amount: float, pots: Sources, starts: Sources) -> Sources:
    """An amount below zero is added to the taxable account."""
    return Sources(
        min(max(amount - starts.taxable, 0.0), pots.taxable) + min(amount, 0.0),
        min(max(amount - starts.planned, 0.0), pots.planned),
        min(max(amount - starts.roth, 0.0), pots.roth),
        min(max(amount - starts.traditional, 0.0), pots.traditional),
        min(max(amount - starts.early, 0.0), pots.early),
        min(max(amount - starts.locked, 0.0), pots.locked),
    )


@step
def _income(before: Income, year: Year, pots: Sources, taken: Sources, gain_share: float) -> Income:
    held, planned = pots.taxable - taken.taxable, pots.planned if year.converts else taken.planned
    return Income(
        before.ordinary + planned + taken.traditional + taken.early,
        before.interest + held * year.interest,
        before.gains + held * year.dividends + max(taken.taxable, 0.0) * gain_share,
        before.benefits,
    )


@step
def _raise(
    accounts: Record, law: Record, year: Year, before: Income, pots: Sources, need: float
) -> tuple[Sources, Income, Return, float]:
    """Find the withdrawals that meet the need and their own tax. Also gives what is still missing."""
    starts = _starts(pots, year.order)
    gain_share = _gain_share(accounts)
    everything, rate = starts.locked + pots.locked, accounts.last_rate
    amount, last_amount, last_tax, steps = min(need + accounts.last_tax, everything), 0.0, 0.0, 0
    while True:
        taken = _taken(amount, pots, starts)
        income = _income(before, year, pots, taken, gain_share)
        bill = tax_return(law, year.deflator, income)
        tax = bill.federal + bill.state + law.penalty * (taken.early + taken.locked)
        missing = need + tax - amount
        close = abs(missing) <= TOLERANCE + 1e-14 * (abs(need) + tax)
        if close or not (missing < 0 or amount < everything):
            accounts.last_tax, accounts.last_rate = tax, rate
            return taken, income, bill, 0.0 if close else missing
        if steps:
            slope = (tax - last_tax) / (amount - last_amount)
            rate = min(max(slope, -STEEPEST), STEEPEST) if steps < SECANT_STEPS else 0.0
        last_amount, last_tax, steps = amount, tax, steps + 1
        amount = min(amount + missing / (1 - rate), everything)


@step
def _past_a_cliff(law: Record, agi: float) -> float:
    """By how much, if that is not worth the surcharge; else 0."""
    for k in range(len(law.tiers)):
        if agi <= law.tiers[k]:
            break
        if agi - law.tiers[k] < CLIFF * law.surcharge_rises[k] * law.soon_on_medicare:
            return agi - law.tiers[k] + 1
    return 0.0


@step
def _move(
    accounts: Record, entry: Record, law: Record, year: Year, taken: Sources, converted: tuple[float, float]
) -> None:
    """Take it from the older person's accounts first. `converted` is after and before 59½."""
    free, early = taken.planned + taken.traditional, taken.early
    (free_conversion, early_conversion), roth, locked = converted, taken.roth, taken.locked
    for k in (year.older, 1 - year.older):
        held, open_roth = accounts.traditional[k], _open_roth(accounts, law, k, year.deflator)
        spent = min(early if law.early[k] else free, held)
        conversion = min(early_conversion if law.early[k] else free_conversion, held - spent)
        from_open, from_locked = min(roth, open_roth), 0.0
        if law.early[k]:
            from_locked = min(locked, accounts.roth[k] - open_roth + conversion)
            early, early_conversion = early - spent, early_conversion - conversion
            accounts.roth_open[k] -= from_open / year.deflator
            accounts.seasoning[k, year.t % SEASONING] = conversion / year.deflator
        else:
            free, free_conversion = free - spent, free_conversion - conversion
        roth, locked = roth - from_open, locked - from_locked
        accounts.traditional[k] = held - spent - conversion
        accounts.roth[k] = max(accounts.roth[k] + conversion - from_open - from_locked, 0.0)
        entry.from_traditional[k], entry.conversion[k] = entry.rmd[k] + spent, conversion
        entry.from_roth[k] = from_open + from_locked


@step
def _sell(accounts: Record, entry: Record, year: Year, amount: float) -> None:
    """From the taxable account, at the average basis. Its interest and dividends are reinvested."""
    cost = accounts.basis * amount / accounts.taxable if amount > 0 else amount
    accounts.taxable -= amount
    accounts.basis += accounts.taxable * (year.interest + year.dividends) - cost
    entry.from_taxable, entry.qualified_dividends = amount, accounts.taxable * year.dividends
    entry.long_term_gains += max(amount - cost, 0.0)


@step
def withdraw(accounts: Record, entry: Record, law: Record, year: Year) -> float:
    """Complete the entry, which holds the income and charges so far. Gives what could not be paid."""
    rmd = entry.rmd[0] + entry.rmd[1]
    for k in range(2):
        accounts.traditional[k] -= entry.rmd[k]
        if law.early[k]:
            accounts.roth_open[k] += accounts.seasoning[k, year.t % SEASONING]
    need = year.need + entry.irmaa + entry.penalty - rmd
    known = Income(entry.ordinary + rmd, entry.interest, entry.long_term_gains, year.benefits)
    planned = _planned(accounts, law, year, known, need)

    for last_try in (False, True):
        pots, early_conversion = _pots(accounts, law, year, planned)
        before = Income(known.ordinary + early_conversion, known.interest, known.gains, known.benefits)
        taken, income, bill, missing = _raise(accounts, law, year, before, pots, need)
        chosen = early_conversion + (pots.planned if year.converts else taken.planned)
        excess = _past_a_cliff(law, bill.agi)
        if last_try or not 0 < excess <= chosen:
            break
        planned = chosen - excess

    conversion = pots.planned - taken.planned if year.converts else 0.0
    _move(accounts, entry, law, year, taken, (conversion, early_conversion))
    _sell(accounts, entry, year, taken.taxable)
    entry.ordinary, entry.interest = income.ordinary, income.interest
    entry.agi, entry.taxable_income = bill.agi, bill.taxable_income
    entry.penalty += law.penalty * (taken.early + taken.locked)
    entry.federal_tax, entry.state_tax = bill.federal + entry.penalty, bill.state
    accounts.past_agi[year.t % 2] = bill.agi / year.deflator
    return missing

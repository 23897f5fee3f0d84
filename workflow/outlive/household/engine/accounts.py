"""What can happen to one path's accounts. `accounts` is its ACCOUNTS, and `rows` are that year's ROWS."""

from outlive.core.compiled import Record, step
from outlive.household.engine.holdings import sell_evenly
from outlive.household.engine.line_items import Circumstances
from outlive.household.law.accounts import SEASONING


@step
def totals(accounts: Record, rows: Record) -> tuple[float, float]:
    """Return the total of the accounts, and the part of it whose tax is still to be paid."""
    total, untaxed = accounts.balance[0], 0.0
    for r in range(1, rows.count):
        total += accounts.balance[r]
        untaxed += rows.taxed[r] * accounts.balance[r]
    return total, untaxed


@step
def layers(accounts: Record, given: Circumstances, r: int) -> tuple[float, float]:
    """Return what a row pays free of tax, and what it then pays with a penalty alone. The rest is income.

    A Roth account pays out contributions, then conversions, and then earnings (26 CFR 1.408A-6, A-8).
    """
    rows, held = given.rows, accounts.balance[r]
    if not rows.layered[r]:
        return (1 - rows.taxed[r]) * held, 0.0
    k, young = rows.owner[r], rows.penalty[r] > 0
    if not young and given.t >= accounts.roth_qualifies[k]:
        return held, 0.0
    recent = 0.0
    for year in range(SEASONING):
        recent += accounts.conversions[k, year]
    free = min(held, given.deflator * (accounts.roth_basis[k] + recent * (not young)))
    return free, min(held - free, given.deflator * recent * young)


@step
def add(accounts: Record, given: Circumstances, r: int, amount: float, converted: bool) -> None:
    """Put a contribution or a conversion into a row."""
    accounts.balance[r] += amount
    if given.rows.layered[r] and amount > 0:
        k = given.rows.owner[r]
        accounts.roth_qualifies[k] = min(accounts.roth_qualifies[k], given.t + SEASONING)
        if converted:
            accounts.conversions[k, given.t % SEASONING] += amount / given.deflator
        else:
            accounts.roth_basis[k] += amount / given.deflator


@step
def debit(accounts: Record, given: Circumstances, r: int, amount: float) -> None:
    """Take money out of a row other than the taxable account, from its oldest layers first."""
    accounts.balance[r] = max(accounts.balance[r] - amount, 0.0)
    k = given.rows.owner[r]
    if given.rows.layered[r] and (given.rows.penalty[r] > 0 or given.t < accounts.roth_qualifies[k]):
        left = amount / given.deflator - accounts.roth_basis[k]
        accounts.roth_basis[k] = max(-left, 0.0)
        for age in range(1, SEASONING + 1):
            taken = min(max(left, 0.0), accounts.conversions[k, (given.t + age) % SEASONING])
            accounts.conversions[k, (given.t + age) % SEASONING] -= taken
            left -= taken


@step
def distribute(accounts: Record, entry: Record, given: Circumstances, r: int, amount: float) -> None:
    """Debit a row, and enter the income and the penalty that follow."""
    free, recent = layers(accounts, given, r)
    income = max(amount - free - recent, 0.0)
    entry.ordinary += income
    entry.ira_income[given.rows.owner[r]] += income * (not given.rows.medical[r])
    entry.penalty += given.rows.penalty[r] * max(amount - free, 0.0)
    debit(accounts, given, r, amount)


@step
def season_conversions(accounts: Record, t: int) -> None:
    """The conversions of five years ago become free to withdraw, and leave room for this year's."""
    for k in range(2):
        accounts.roth_basis[k] += accounts.conversions[k, t % SEASONING]
        accounts.conversions[k, t % SEASONING] = 0.0


@step
def inherit(accounts: Record, given: Circumstances) -> None:
    """Give the survivor the other's accounts, and step up the basis of the other's share (26 U.S.C. §1014).

    A beneficiary pays no penalty, so the Roth money counts as contributions. The other's half of a capital
    loss ends with them.
    """
    rows, share = given.rows, 1.0 if given.settings.community_property else 0.5
    accounts.basis += share * (accounts.balance[0] - accounts.basis)
    accounts.stock_basis += share * (accounts.stocks - accounts.stock_basis)
    accounts.loss /= 2
    for r in range(1, rows.count):
        heir = rows.passes_to[r]
        if heir != r:
            if rows.layered[r]:  # The survivor may keep the earlier clock (26 CFR 1.408A-6, A-7).
                accounts.roth_qualifies[rows.owner[r]] = min(
                    accounts.roth_qualifies[0], accounts.roth_qualifies[1]
                )
            add(accounts, given, heir, accounts.balance[r], False)
            accounts.annuity_shares[heir] += accounts.annuity_shares[r]
            accounts.balance[r] = accounts.annuity_shares[r] = 0.0


@step
def pay_for_care(accounts: Record, given: Circumstances, bill: float, available: float, rate: float) -> float:
    """Spend at most what is available, and return the part of the bill that is left for Medicaid.

    An HSA pays first. Money that is still to be taxed follows, at that rate, as care is mostly deductible.
    """
    rows = given.rows
    for turn in range(3):
        for r in range(rows.count):
            if turn == (0 if rows.medical[r] else 1 if rows.taxed[r] else 2):
                kept = 1 - rate * (turn == 1)
                drawn = min(bill / kept, available, accounts.balance[r])
                bill, available = max(bill - kept * drawn, 0.0), available - drawn
                if r:
                    debit(accounts, given, r, drawn)
                else:
                    sell_evenly(accounts, drawn)
    return bill

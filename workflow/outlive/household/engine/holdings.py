"""Which account holds the stocks, and the trades within the taxable account, which realize gains.

The taxable account has two holdings, stocks and the rest, each with its own average cost. The sheltered
accounts trade for free, so they make up the difference from the plan's mix as far as they can.
"""

from typing import NamedTuple

from outlive.core.compiled import Record, step

FEW_GAINS = 0.05  #: A holding with less than this share of gains is sold freely.
DUST = 1e-4  #: A sum of fewer dollars is what rounding has left, and nothing may be divided by it.


class SalesRule(NamedTuple):
    """When to sell appreciated stocks that exceed the plan's share. Both are shares of all the savings."""

    tolerance: float  #: An excess is kept up to this, times the part of the stocks' value that is gain.
    pace: float  #: The gains that are realized for it in one year are at most this.


@step
def stock_gain_share(accounts: Record) -> float:
    return max(1 - accounts.stock_basis / accounts.stocks, 0.0) if accounts.stocks > DUST else 0.0


@step
def other_gain_share(accounts: Record) -> float:
    other = accounts.balance[0] - accounts.stocks
    return max(1 - (accounts.basis - accounts.stock_basis) / other, 0.0) if other > DUST else 0.0


@step
def gains_on(accounts: Record, stocks: float, other: float) -> float:
    """Return the gains on selling these amounts of the two holdings. A loss counts as none."""
    return max(stocks, 0.0) * stock_gain_share(accounts) + max(other, 0.0) * other_gain_share(accounts)


@step
def sell(accounts: Record, stocks: float, other: float) -> float:
    """Sell these amounts, or buy them if they are below zero. Return the gains."""
    gains, held = gains_on(accounts, stocks, other), accounts.balance[0] - accounts.stocks
    stock_cost, other_cost = stocks, other
    if stocks > 0 and accounts.stocks > DUST:
        stock_cost *= accounts.stock_basis / accounts.stocks
    if other > 0 and held > DUST:
        other_cost *= (accounts.basis - accounts.stock_basis) / held
    accounts.balance[0] -= stocks + other
    accounts.stocks -= stocks
    accounts.basis -= stock_cost + other_cost
    accounts.stock_basis -= stock_cost
    return gains


@step
def sell_evenly(accounts: Record, amount: float) -> float:
    stocks = amount * accounts.stocks / max(accounts.balance[0], DUST)
    return sell(accounts, stocks, amount - stocks)


@step
def stocks_to_sell(
    accounts: Record,
    rule: SalesRule,
    invested: float,
    share: float,
    most_gains: float,
    sheltered: float,
) -> float:
    """Return the sale that moves toward that share of stocks in what will be invested. Below zero, it buys.

    Stocks belong in the taxable account first, where their gains wait and may never be taxed. So they are
    bought there as far as its other holding goes.
    """
    excess = accounts.stocks - share * invested
    gain = max(stock_gain_share(accounts) if excess > 0 else other_gain_share(accounts), 1e-12)
    if excess > 0:
        trade, needed = excess, max(excess - rule.tolerance * gain * invested, 0.0)
    else:
        trade = min(-excess, max(accounts.balance[0] - accounts.stocks, 0.0))
        needed = max(-excess - sheltered, 0.0)
    if gain >= FEW_GAINS:
        trade = min(trade, needed, rule.pace * invested / gain)
    return min(trade, most_gains / gain) * (1 if excess > 0 else -1)


@step
def place_stocks(accounts: Record, rows: Record, share: float) -> None:
    """Put the stocks that the taxable account lacks where they grow free of tax, and then in the rest."""
    free = untaxed = 0.0
    for r in range(1, rows.count):
        free += (1 - rows.taxed[r]) * accounts.balance[r]
        untaxed += rows.taxed[r] * accounts.balance[r]
    lacking = max(share * (accounts.balance[0] + free + untaxed) - accounts.stocks, 0.0)
    accounts.stock_share[0] = min(lacking / free, 1.0) if free > 0 else 0.0
    accounts.stock_share[1] = min(max(lacking - free, 0.0) / untaxed, 1.0) if untaxed > 0 else 0.0


@step
def grow(accounts: Record, rows: Record, stocks: float, other: float, yearly_deflator: float) -> None:
    """Apply a year's real growth of each kind of asset. A cost basis is nominal, so inflation erodes it."""
    accounts.balance[0] = accounts.balance[0] * other + accounts.stocks * (stocks - other)
    accounts.stocks *= stocks
    accounts.basis *= yearly_deflator
    accounts.stock_basis *= yearly_deflator
    for r in range(1, rows.count):
        accounts.balance[r] *= other + accounts.stock_share[int(rows.taxed[r])] * (stocks - other)

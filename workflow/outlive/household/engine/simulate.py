"""Simulate a household's lifetimes under a policy, each with its own returns, prices and deaths."""

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import compiled
from outlive.household.engine import steps, tax_steps
from outlive.household.engine.line_items import ENTRY
from outlive.household.engine.steps import CashFlows, DecisionRules, PathState, SimulatedPaths
from outlive.household.engine.tax_steps import Bookkeeping, Taxes
from outlive.household.model.scenarios import Lifetimes


@compiled
def _years(
    cash: CashFlows,
    policy: DecisionRules,
    taxes: Taxes | None,
    lifetimes: Lifetimes,
    now: PathState,
    paths: SimulatedPaths,
    accounts: Array,
    ledger: Array,
) -> None:
    """Take each year's steps in order. Without `taxes`, Numba compiles a version that skips theirs."""
    horizon = lifetimes.years.shape[1]
    for t in range(horizon + 1):
        books = Bookkeeping(accounts, ledger[t % len(ledger)])
        steps.begin_year(t, cash, lifetimes, now, paths)
        if taxes is None:
            steps.settle_first_death(t, cash, lifetimes, now, paths)
        else:
            tax_steps.close_last_year(t, cash, taxes, lifetimes, now, paths, books)
            tax_steps.settle_first_death(t, cash, taxes, lifetimes, now, paths, books)
            tax_steps.open_accounts(t, taxes, now, books)
        steps.buy_annuity(t, cash, policy, now, paths)
        if taxes is not None:
            tax_steps.fund_annuity(t, cash, taxes, now, paths, books)
        steps.receive_income(t, cash, policy, lifetimes, now, paths)
        if t == horizon:
            break
        steps.choose_spending(t, cash, policy, now, paths)
        if taxes is None:
            steps.pay_from_savings(now.savings, now.net_income, paths.spent[t])
        else:
            if t == 0 or taxes.located:  # The year's trades and their tax need an allocation to aim for.
                steps.choose_allocation(t, policy, now, paths, taxes.located)
            tax_steps.pay_from_accounts(t, cash, taxes, lifetimes, now, paths, books)
        steps.choose_allocation(t, policy, now, paths, False)
        steps.apply_returns(t, cash, policy.weights, lifetimes, now)
        if taxes is not None:
            tax_steps.invest(t, cash, policy.weights, taxes, lifetimes, now, books)


def opening_accounts(taxes: Taxes, savings: float, count: int) -> Array:
    """Return `count` copies of the household's accounts, scaled to that total."""
    accounts = np.repeat(taxes.opening, count)
    for balance in ("taxable", "basis", "traditional", "roth", "roth_basis"):
        accounts[balance] *= savings
    for balance in ("stocks", "stock_basis"):
        accounts[balance] *= savings * taxes.located
    return accounts


def simulate(
    cash: CashFlows,
    policy: DecisionRules,
    taxes: Taxes | None,
    lifetimes: Lifetimes,
    keep_ledger: bool = False,
) -> tuple[SimulatedPaths, Array]:
    """Return the paths and, if it is kept for a household with accounts, an ENTRY for each date and path."""
    dates, count = len(cash.target), lifetimes.paths
    by_date = np.zeros((7, dates, count))
    paths = SimulatedPaths._make([*by_date, np.zeros(count, bool), np.zeros(count)])
    paths.spent[-1] = cash.target[-1, 0]  # Nobody is left on the last date, so nobody goes short.
    now = PathState(*np.zeros((len(PathState._fields), count)))._replace(
        life_state=np.zeros(count, np.uint64)
    )
    now.savings[:], now.yearly_deflator[:] = cash.savings, 1 / policy.prices[1]
    now.deflator[:] = now.spending_ratio[:] = 1
    accounts, ledger = np.empty(0), np.empty((1, 0))
    if taxes:
        taxes = taxes._replace(yields=(policy.weights + taxes.traces) @ taxes.yields)
        accounts = opening_accounts(taxes, cash.savings, count)
        ledger = np.zeros((dates if keep_ledger else 1, count), ENTRY)
    _years(cash, policy, taxes, lifetimes, now, paths, accounts, ledger)
    return paths, ledger

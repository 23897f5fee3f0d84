"""Lifetimes with exact accounts and taxes. The policy sees the savings after an estimate of their tax."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import compiled, step
from outlive.household.engine.accounts import (
    ENTRY,
    TAXABLE,
    TRADITIONAL,
    Funding,
    balance,
    grow,
    inherit,
    pay_premium,
    tax_payment,
)
from outlive.household.engine.steps import (
    CashFlows,
    DecisionRules,
    PathState,
    SimulatedPaths,
    apply_returns,
    choose_mix,
    choose_spending,
    receive,
    starting,
)
from outlive.household.engine.withdrawals import Year, withdraw
from outlive.household.law.income_tax import Record, surcharge
from outlive.household.law.tax_year import MEDICARE_LAG
from outlive.household.model.budget import Flow
from outlive.household.model.scenarios import Lifetimes

SCALED = ("taxable", "basis", "traditional", "roth", "roth_open")


class Draws(NamedTuple):
    """A withdrawal rule, in the terms of `Year`."""

    levels: Array  #: by date and state
    with_gains: Array  #: by date
    order: tuple[int, int, int, int]


class Taxes(NamedTuple):
    """All that a taxed household adds to its `Cash`. Tables are by date and state."""

    opening: Array  #: one set of accounts, whose SCALED fields are shares of the savings
    schedules: Array
    other_income: Flow  #: all but Social Security and the annuity
    ordinary: Flow  #: the part of it that is taxed
    #: For each asset, (N, 3): its dividend yield; and unless it is a stock, 1 and its real growth.
    yields: Array
    heirs: float
    reset: float  #: the share of the basis that the first death resets
    funding: Funding
    draws: Draws
    converts: bool
    estimated_rate: float  #: at which the policy takes traditional accounts to be taxed


@step
def _open_entry(accounts: Record, entry: Record, law: Record) -> None:
    entry.ordinary = entry.interest = entry.long_term_gains = entry.penalty = 0.0
    entry.premium_withdrawn = 0.0
    for k in range(2):
        entry.premium[0, k] = entry.premium[1, k] = entry.premium[2, k] = 0.0
        entry.rmd[k] = accounts.traditional[k] * law.rmd_share[k]


@step
def _open(
    t: int,
    cash: CashFlows,
    policy: DecisionRules,
    taxes: Taxes,
    lifetimes: Lifetimes,
    now: PathState,
    simulated: SimulatedPaths,
    held: Array,
    entries: Array,
) -> None:
    """See who lives, and buy the annuity if it is due."""
    state, savings, deflator, annuity_deflator = now.state, now.savings, now.deflator, now.annuity_deflator
    estate, wealth, mortality_scenarios, states = (
        simulated.estate[t],
        simulated.wealth[t],
        lifetimes.scenario,
        lifetimes.life_states[t],
    )
    laws, refund, growth, yearly_deflator = (
        taxes.schedules[t],
        cash.refund[t],
        now.growth,
        now.yearly_deflator,
    )
    for path in range(len(state)):
        accounts, entry, s = (
            held[path],
            entries[path],
            np.uint64(states[np.uint64(mortality_scenarios[path])]),
        )
        if t:
            grow(accounts, growth[path], yearly_deflator[path])
        if s != state[path]:
            inherit(accounts, int(s) - 1, taxes.reset, deflator[path])
        state[path] = s
        refunded = refund * annuity_deflator[path] * (1 - taxes.heirs * accounts.annuity_shares[TRADITIONAL])
        estate[path] = balance(accounts, taxes.heirs) + refunded
        _open_entry(accounts, entry, laws[s])
        if t == cash.purchase and s == 0 and (t == 0 or balance(accounts, 0.0) >= policy.least_to_buy):
            simulated.owned[path], annuity_deflator[path] = True, 1.0
            if cash.premium:
                pay_premium(accounts, entry, laws[s], taxes.funding, cash.premium)
                cost = cash.premium * accounts.annuity_shares[TAXABLE] / deflator[path]
                accounts.annuity_cost = accounts.unrecovered = cost
        entry.taxable, entry.basis = accounts.taxable, accounts.basis
        for k in range(2):
            entry.traditional[k], entry.roth[k] = accounts.traditional[k], accounts.roth[k]
        wealth[path], savings[path] = balance(accounts, 0.0), balance(accounts, taxes.estimated_rate)


@step
def _yields(by_mix: Array, position: float, yearly_deflator: float) -> tuple[float, float]:
    """Interest, at last year's inflation, and dividends, on the mix that the year opens with."""
    below = min(int(position), len(by_mix) - 2)
    onward = position - below
    dividends = by_mix[below, 0] + onward * (by_mix[below + 1, 0] - by_mix[below, 0])
    bonds = by_mix[below, 1] + onward * (by_mix[below + 1, 1] - by_mix[below, 1])
    growth = by_mix[below, 2] + onward * (by_mix[below + 1, 2] - by_mix[below, 2])
    return max(growth / yearly_deflator - bonds, 0.0), dividends


@step
def _pay(
    t: int,
    cash: CashFlows,
    taxes: Taxes,
    lifetimes: Lifetimes,
    now: PathState,
    simulated: SimulatedPaths,
    held: Array,
    entries: Array,
) -> None:
    state, savings, dollars, annuity_deflator = now.state, now.savings, now.deflator, now.annuity_deflator
    net_income, mix, yearly_deflator = now.net_income, now.mix, now.yearly_deflator
    income, spent, tax, mortality_scenarios = (
        simulated.income[t],
        simulated.spent[t],
        simulated.tax[t],
        lifetimes.scenario,
    )
    laws, yields, free = taxes.schedules[t], taxes.yields, taxes.funding.free[t]
    levels, with_gains, order = taxes.draws.levels[t], taxes.draws.with_gains[t], taxes.draws.order
    other_indexed, other_fixed = taxes.other_income.real[t], taxes.other_income.nominal[t]
    ordinary_indexed, ordinary_fixed = taxes.ordinary.real[t], taxes.ordinary.nominal[t]
    payments, states_then = cash.annuity[t], lifetimes.life_states[max(t - MEDICARE_LAG, 0)]
    for path in range(len(state)):
        accounts, entry, s, deflator = held[path], entries[path], state[path], dollars[path]
        law, payment = laws[s], payments[s] * annuity_deflator[path]
        entry.ordinary += ordinary_indexed[s] + ordinary_fixed[s] * deflator
        if payment:
            tax_payment(accounts, entry, payment, free[s], deflator)
        as_filed_then = laws[states_then[mortality_scenarios[path]]]
        entry.irmaa = law.on_medicare * surcharge(as_filed_then, deflator * accounts.past_agi[t % 2])
        benefits = max(income[path] - payment - other_indexed[s] - other_fixed[s] * deflator, 0.0)
        interest, dividends = _yields(yields, mix[path], yearly_deflator[path])
        need = spent[path] - net_income[path]
        year = Year(
            t,
            deflator,
            need,
            benefits,
            interest,
            dividends,
            levels[s],
            with_gains,
            order,
            taxes.converts,
            taxes.funding.owners[0],
        )
        spent[path] -= withdraw(accounts, entry, law, year)
        tax[path] = entry.federal_tax + entry.state_tax + entry.irmaa
        savings[path] = balance(accounts, taxes.estimated_rate)


@compiled
def _live(
    cash: CashFlows,
    policy: DecisionRules,
    taxes: Taxes,
    lifetimes: Lifetimes,
    now: PathState,
    simulated: SimulatedPaths,
    held: Array,
    entries: Array,
) -> None:
    horizon = lifetimes.years.shape[1]
    for t in range(horizon + 1):
        this_year = entries[t % len(entries)]
        _open(t, cash, policy, taxes, lifetimes, now, simulated, held, this_year)
        receive(t, cash, policy, lifetimes, now, simulated)
        if t < horizon:
            choose_spending(t, cash, policy, now, simulated)
            if t == 0:
                choose_mix(t, policy, now, simulated.owned)
            _pay(t, cash, taxes, lifetimes, now, simulated, held, this_year)
            choose_mix(t, policy, now, simulated.owned)
            apply_returns(t, cash, policy, lifetimes, now)


def opening_accounts(taxes: Taxes, savings: float, paths: int) -> Array:
    accounts = taxes.opening.copy()
    for field in SCALED:
        accounts[field] *= savings
    return np.repeat(accounts, paths)


def simulate_taxed(
    cash: CashFlows, policy: DecisionRules, taxes: Taxes, lifetimes: Lifetimes, keep_books: bool = False
) -> tuple[SimulatedPaths, Array]:
    """And the books, an ENTRY by date and path; only the last date's unless they are kept."""
    now, simulated = starting(cash, policy, lifetimes.paths)
    held = opening_accounts(taxes, cash.savings, lifetimes.paths)
    entries = np.zeros((len(cash.target) if keep_books else 1, lifetimes.paths), ENTRY)
    _live(
        cash,
        policy,
        taxes._replace(yields=policy.weights @ taxes.yields),
        lifetimes,
        now,
        simulated,
        held,
        entries,
    )
    return simulated, entries

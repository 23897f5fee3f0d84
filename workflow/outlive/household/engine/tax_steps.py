"""The steps that a household with accounts adds to a simulated year.

The accounts and taxes are exact. The policy knows only one figure for wealth, so these steps show it the
total of the accounts after an estimate of their tax.
"""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import step
from outlive.household.engine.accounts import (
    AnnuityFunding,
    balance,
    enter_payment,
    grow,
    inherit,
    pay_for_care,
    pay_premium,
    receive_refund,
)
from outlive.household.engine.care import available_for_spouses_care
from outlive.household.engine.line_items import enter_irmaa, total_tax
from outlive.household.engine.steps import CashFlows, PathState, SimulatedPaths, blend
from outlive.household.engine.withdrawals import Order, Year, withdraw
from outlive.household.law.medicare import IRMAA_LOOKBACK
from outlive.household.model.budget import Flow
from outlive.household.model.scenarios import Lifetimes
from outlive.household.schema.accounts import TAXABLE, TRADITIONAL

#: The columns of `Taxes.yields` are the dividend yield, the share that earns interest, and what that share
#: is expected to grow to in a year after inflation.
DIVIDEND_YIELD, BOND_SHARE, BOND_GROWTH = range(3)


class Ceilings(NamedTuple):
    """A withdrawal rule, with its ceilings on taxable income in dollars."""

    amounts: Array  #: By date and life state.
    count_gains: Array  #: By date.
    order: Order


class Taxes(NamedTuple):
    """All that a household with accounts adds to its `CashFlows`. Tables are by date and life state."""

    opening: Array  #: One set of ACCOUNTS, whose balances are shares of the savings.
    law: Array
    as_filed: (
        Array  #: The law by which IRMAA is set, by date and by the life state of the return that sets it.
    )
    settings: Array  #: One record, with the numbers under the household's `tax` key.
    older: int  #: This person's accounts are drawn first.
    other_income: Flow  #: All income but Social Security and the annuity.
    ordinary: Flow  #: The part of it that is taxed.
    rmd_credit: Flow  #: What the annuities owned meet of the RMD on other money, with a last axis by person.
    yields: Array  #: By asset, or within the simulator by portfolio.
    funding: AnnuityFunding
    ceilings: Ceilings
    estimated_rate: float  #: The policy takes traditional accounts to be taxed at this rate.


class Bookkeeping(NamedTuple):
    """Each path's ACCOUNTS, and its ENTRY in the ledger for the current year, (paths,)."""

    accounts: Array
    entries: Array


@step
def close_last_year(
    t: int,
    cash: CashFlows,
    taxes: Taxes,
    lifetimes: Lifetimes,
    now: PathState,
    paths: SimulatedPaths,
    books: Bookkeeping,
) -> None:
    """Apply last year's returns, and record the estate after the heirs' tax."""
    growth, yearly_deflator, annuity_deflator = now.growth, now.yearly_deflator, now.annuity_deflator
    last_states, scenario, held = lifetimes.life_states[max(t - 1, 0)], lifetimes.scenario, books.accounts
    estate, traditional = paths.estate[t], paths.traditional[t]
    death_benefit, heirs = cash.death_benefit[t], taxes.settings[0].heirs
    for path in range(len(estate)):
        accounts = held[path]
        if t:
            grow(accounts, growth[path], yearly_deflator[path])
        benefit = death_benefit[np.uint64(last_states[np.uint64(scenario[path])])] * annuity_deflator[path]
        traditional[path] = accounts.traditional[0] + accounts.traditional[1]
        traditional[path] += benefit * accounts.premium_shares[TRADITIONAL]
        estate[path] = balance(accounts, 0.0) + benefit - heirs * traditional[path]


@step
def settle_first_death(
    t: int,
    cash: CashFlows,
    taxes: Taxes,
    lifetimes: Lifetimes,
    now: PathState,
    paths: SimulatedPaths,
    books: Bookkeeping,
) -> None:
    """Give someone who has just been widowed the accounts, the bill for care, and any annuity's refund."""
    widowed, care, step_up = now.widowed, cash.care, 1.0 if taxes.settings[0].community_property else 0.5
    for path in range(len(widowed)):
        if widowed[path]:
            accounts, s = books.accounts[path], now.life_state[path]
            survivor = int(taxes.law[t, s].alive[1])
            inherit(accounts, 1 - survivor, step_up, now.deflator[path])
            bill = lifetimes.care_years[path] * care.first_death[t, s]
            available = available_for_spouses_care(balance(accounts, 0.0), care.spouse_keeps)
            paths.medicaid[path] = pay_for_care(accounts, survivor, bill, available, care.first_tax_rate)
            receive_refund(accounts, survivor, cash.survivor_refund[t, s] * now.annuity_deflator[path])


@step
def open_accounts(t: int, taxes: Taxes, now: PathState, books: Bookkeeping) -> None:
    """Clear each path's entry for the new year, and set its RMDs."""
    life_state, savings, laws, (held, entries) = now.life_state, now.savings, taxes.law[t], books
    for path in range(len(savings)):
        accounts, entry, law = held[path], entries[path], laws[life_state[path]]
        savings[path] = balance(accounts, 0.0)
        entry.ordinary = entry.interest = entry.long_term_gains = 0.0
        entry.premium_withdrawn = entry.premium_left_roth = entry.premium_penalized = 0.0
        for k in range(2):
            entry.premium[0, k] = entry.premium[1, k] = entry.premium[2, k] = 0.0
            entry.rmd[k] = accounts.traditional[k] * law.rmd_rate[k]


@step
def fund_annuity(
    t: int, cash: CashFlows, taxes: Taxes, now: PathState, paths: SimulatedPaths, books: Bookkeeping
) -> None:
    """Take the premium of an annuity that was just bought from the accounts, and record their balances.

    The payments of annuities in an IRA count toward the RMD on all of it (SECURE 2.0 Act, §204).
    """
    savings, wealth, bought, (held, entries) = now.savings, paths.wealth[t], paths.has_annuity, books
    life_state, deflator, annuity_deflator = now.life_state, now.deflator, now.annuity_deflator
    real, nominal, per_dollar = (
        taxes.rmd_credit.real[t],
        taxes.rmd_credit.nominal[t],
        taxes.funding.rmd_credit[t],
    )
    for path in range(len(savings)):
        accounts, entry, s = held[path], entries[path], life_state[path]
        if t == cash.purchase and cash.premium and bought[path]:
            law = taxes.law[t, s]
            pay_premium(accounts, entry, law, taxes.funding, taxes.older, cash.premium, now.deflator[path])
            basis = cash.premium * accounts.premium_shares[TAXABLE] / now.deflator[path]
            accounts.annuity_basis = accounts.unrecovered_basis = basis
        entry.taxable, entry.basis = accounts.taxable, accounts.basis
        for k in range(2):
            entry.traditional[k], entry.roth[k] = accounts.traditional[k], accounts.roth[k]
            credit = real[s, k] + nominal[s, k] * deflator[path]
            credit += per_dollar[s, k] * cash.premium * accounts.ira_shares[k] * annuity_deflator[path]
            entry.rmd[k] = min(max(entry.rmd[k] - credit, 0.0), accounts.traditional[k])
        wealth[path], savings[path] = balance(accounts, 0.0), balance(accounts, taxes.estimated_rate)


@step
def pay_from_accounts(
    t: int,
    cash: CashFlows,
    taxes: Taxes,
    lifetimes: Lifetimes,
    now: PathState,
    paths: SimulatedPaths,
    books: Bookkeeping,
) -> None:
    """Enter the year's income, and withdraw what pays for the spending and the tax, as far as the money goes.

    Interest is earned at last year's inflation, on the allocation with which the year opens.
    """
    life_state, savings, deflators, net_income = now.life_state, now.savings, now.deflator, now.net_income
    allocation, yearly_deflator, annuity_deflator = now.allocation, now.yearly_deflator, now.annuity_deflator
    income, spent, tax, (held, entries) = paths.income[t], paths.spent[t], paths.tax[t], books
    laws, as_filed = taxes.law[t], taxes.as_filed[t]
    settings = taxes.settings[0]
    yields = taxes.yields
    excluded = taxes.funding.excluded[t]
    ceilings = taxes.ceilings.amounts[t]
    count_gains = taxes.ceilings.count_gains[t]
    order = taxes.ceilings.order
    other_real, other_nominal = taxes.other_income.real[t], taxes.other_income.nominal[t]
    ordinary_real = taxes.ordinary.real[t]
    ordinary_nominal = taxes.ordinary.nominal[t]
    payments = cash.annuity[t]
    scenario, states_then = lifetimes.scenario, lifetimes.life_states[max(t - IRMAA_LOOKBACK, 0)]
    for path in range(len(savings)):
        accounts, entry, s, deflator = held[path], entries[path], life_state[path], deflators[path]
        payment, mix = payments[s] * annuity_deflator[path], allocation[path]
        entry.ordinary += ordinary_real[s] + ordinary_nominal[s] * deflator
        if payment:
            enter_payment(accounts, entry, payment, excluded[s], deflator)
        past_agi = deflator * accounts.past_agi[t % IRMAA_LOOKBACK]
        enter_irmaa(entry, laws[s], settings, as_filed[states_then[scenario[path]]], past_agi)
        interest = blend(yields, mix, BOND_GROWTH) / yearly_deflator[path] - blend(yields, mix, BOND_SHARE)
        year = Year(
            t=t,
            law=laws[s],
            settings=settings,
            deflator=deflator,
            need=spent[path] - net_income[path],
            benefits=max(income[path] - payment - other_real[s] - other_nominal[s] * deflator, 0.0),
            interest_yield=max(interest, 0.0),
            dividend_yield=blend(yields, mix, DIVIDEND_YIELD),
            ceiling=ceilings[s],
            ceiling_counts_gains=count_gains,
            order=order,
            older=taxes.older,
        )
        spent[path] -= withdraw(accounts, entry, year)
        tax[path], savings[path] = total_tax(entry), balance(accounts, taxes.estimated_rate)

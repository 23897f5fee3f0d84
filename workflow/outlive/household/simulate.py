"""A household's lifetimes under a policy, with each path's own returns, prices and deaths."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import compiled, step
from outlive.household.budget import Flow
from outlive.household.grid import BITS, look_up
from outlive.household.sample import Sample

SMALLEST_CUT = 0.01  #: of the wanted spending; nobody would trouble with less
GUARDRAIL, ADJUSTMENT = 0.2, 0.1  #: of the rival rule: how far its rate may drift, and the change then


class Cash(NamedTuple):
    """All that comes in and goes out, by date and state unless it says otherwise."""

    savings: float
    wanted: Array
    essential: Array
    income: Flow
    expenses: Flow
    benefits: Array  #: Social Security, by date and fate
    premium: float  #: in today's dollars
    purchase: int  #: the annuity's date
    annuity: Array  #: its payments, in the dollars of that date
    refund: Array  #: what it leaves to the estate, by date alone
    annuity_indexed: bool
    fee: float


class Policy(NamedTuple):
    """Tables by date, whether a later annuity has been bought, state and wealth.

    They hold for expected prices. Where prices have turned out otherwise, what that does to the fixed
    payments still to come is added to the wealth before it is looked up.
    """

    grid: Array
    spending: Array
    mix: Array
    weights: Array  #: of each mix, (mixes, N)
    least_to_buy: float  #: the annuity is bought if everyone is alive and has this much
    prices: Array  #: as expected, (T + 1,)
    fixed_worth: Array  #: the present value of fixed income less fixed expenses, (T + 1, states)
    annuity_worth: Array  #: and of the annuity, unless it is indexed
    years_worth: Array  #: and of a dollar a year
    #: For the guardrail rule, whose `spending` is that at its first withdrawal rate: the lasting income.
    lasting: Array
    guardrails: bool


class Course(NamedTuple):
    """What happened, in today's dollars, (T + 1, paths)."""

    estate: Array  #: if the last death fell in the year before
    wealth: Array  #: at the year's start, after any premium
    income: Array
    spent: Array  #: beyond the expenses; below zero if even they were not met
    owned: Array  #: whether the annuity was bought, (paths,)


class Now(NamedTuple):
    """Each path within a year, (paths,)."""

    state: Array
    savings: Array  #: at first, those at the year's start; after `_spend`, those left to invest
    dollar: Array  #: what a fixed one is worth
    annuity_dollar: Array  #: and one of the annuity's; 0 until it is bought
    surprise: Array  #: what prices have added to the fixed payments still to come
    level: Array  #: last year's spending over what was wanted


@step
def _receive(t: int, cash: Cash, policy: Policy, sample: Sample, now: Now, course: Course) -> None:
    """Buy the annuity if it is due, take in the income, and pay the expenses."""
    state, savings, dollar, annuity_dollar, surprise, _ = now
    indexed, fixed, annuity, benefits = (
        cash.income.indexed[t],
        cash.income.fixed[t],
        cash.annuity[t],
        cash.benefits[t],
    )
    indexed_expenses, fixed_expenses = cash.expenses.indexed[t], cash.expenses.fixed[t]
    fixed_worth, annuity_worth, price = policy.fixed_worth[t], policy.annuity_worth[t], policy.prices[t]
    estate, wealth, income, owned = course.estate[t], course.wealth[t], course.income[t], course.owned
    fates, states, refund, risen = (
        sample.fate,
        sample.states[t],
        cash.refund[t],
        price / policy.prices[cash.purchase],
    )
    for path in range(len(state)):
        fate = np.uint64(fates[path])
        s = state[path] = np.uint64(states[fate])
        estate[path] = savings[path] + refund * annuity_dollar[path]
        if t == cash.purchase and s == 0 and savings[path] >= policy.least_to_buy:
            owned[path], annuity_dollar[path] = True, 1.0
            savings[path] -= cash.premium
        wealth[path] = savings[path]
        income[path] = (
            indexed[s] + fixed[s] * dollar[path] + benefits[fate] + annuity[s] * annuity_dollar[path]
        )
        savings[path] += income[path] - indexed_expenses[s] - fixed_expenses[s] * dollar[path]
        surprise[path] = (dollar[path] * price - 1) * fixed_worth[s]
        surprise[path] += owned[path] * (annuity_dollar[path] * risen - 1) * annuity_worth[s]


@step
def _guarded(last: float, at_first_rate: float, lasting: float) -> float:
    withdrawal, usual = last - lasting, at_first_rate - lasting
    if withdrawal > (1 + GUARDRAIL) * usual:
        return last * (1 - ADJUSTMENT)
    return last * (1 + ADJUSTMENT) if withdrawal < (1 - GUARDRAIL) * usual else last


@step
def _spend(t: int, cash: Cash, policy: Policy, now: Now, course: Course) -> None:
    state, savings, _, _, surprise, level = now
    wanted, essential, years_worth, lasting = (
        cash.wanted[t],
        cash.essential[t],
        policy.years_worth[t],
        policy.lasting[t],
    )
    wealth, spent, owned, tables = course.wealth[t], course.spent[t], course.owned, policy.spending[t]
    per_scale, later = 1 / policy.grid[2**BITS], len(tables) > 1
    for path in range(len(state)):
        s = state[path]
        amount = wanted[s]
        if essential[s] < amount:
            felt = wealth[path] + surprise[path]
            chosen = look_up(tables[np.uint64(later & owned[path]), s], max(felt, 0.0), per_scale)
            if felt < 0:
                chosen += felt / years_worth[s]
            if policy.guardrails:
                chosen = _guarded(level[path] * amount, chosen, lasting[s])
            amount = max(chosen, essential[s]) if chosen < (1 - SMALLEST_CUT) * amount else amount
            level[path] = amount / wanted[s]
        spent[path] = min(amount, savings[path])
        savings[path] -= spent[path]


@step
def _grow(t: int, cash: Cash, policy: Policy, sample: Sample, now: Now, owned: Array) -> None:
    state, savings, dollar, annuity_dollar, surprise, _ = now
    growth, erosion, years, own_growth, own_erosion, _, _, _ = sample
    tables, weights, positions = policy.mix[t], policy.weights, np.empty(len(state))
    per_scale, later, one = 1 / policy.grid[2**BITS], len(tables) > 1, np.uint64(1)
    for path in range(len(state)):
        table = tables[np.uint64(later & owned[path]), state[path]]
        positions[path] = look_up(table, max(savings[path] + surprise[path], 0.0), per_scale)
    for path in range(len(state)):
        below = min(int(positions[path]), len(weights) - 2)
        mix, onward, year, total = np.uint64(below), positions[path] - below, np.uint64(years[path, t]), 0.0
        for i in range(weights.shape[1]):
            weight = weights[mix, i] + onward * (weights[mix + one, i] - weights[mix, i])
            total += weight * growth[year, i] * own_growth[path, i]
        savings[path] *= total * (1 - cash.fee)
        eroded = erosion[year] * own_erosion[path]
        dollar[path] *= eroded
        annuity_dollar[path] *= 1.0 if cash.annuity_indexed else eroded


@compiled
def _live(cash: Cash, policy: Policy, sample: Sample, now: Now, course: Course) -> None:
    horizon = sample.years.shape[1]
    for t in range(horizon):
        _receive(t, cash, policy, sample, now, course)
        _spend(t, cash, policy, now, course)
        _grow(t, cash, policy, sample, now, course.owned)
    _receive(horizon, cash, policy, sample, now, course)


def follow(cash: Cash, policy: Policy, sample: Sample) -> Course:
    paths = sample.paths
    estate, wealth, income, spent = np.empty((4, len(cash.wanted), paths))
    spent[-1] = cash.wanted[-1, 0]  # nobody is left to go short
    course = Course(estate, wealth, income, spent, np.zeros(paths, dtype=bool))
    (dollar, level), (annuity_dollar, surprise) = np.ones((2, paths)), np.zeros((2, paths))
    now = Now(
        np.zeros(paths, dtype=np.uint64),
        np.full(paths, cash.savings),
        dollar,
        annuity_dollar,
        surprise,
        level,
    )
    _live(cash, policy, sample, now, course)
    return course

"""A household's lifetimes under a policy, with each path's own returns, prices and deaths."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import compiled, step
from outlive.household.engine.grid import BITS, look_up
from outlive.household.model.budget import Flow
from outlive.household.model.scenarios import Lifetimes

SMALLEST_CUT = 0.01  #: of the wanted spending; nobody would trouble with less
GUARDRAIL, ADJUSTMENT = 0.2, 0.1  #: of the rival rule: how far its rate may drift, and the change then


class CashFlows(NamedTuple):
    """All that comes in and goes out, by date and state unless it says otherwise."""

    savings: float
    target: Array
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


class DecisionRules(NamedTuple):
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


class SimulatedPaths(NamedTuple):
    """What happened, in today's dollars, (T + 1, paths)."""

    estate: Array  #: if the last death fell in the year before
    wealth: Array  #: at the year's start, after any premium
    income: Array
    spent: Array  #: beyond the expenses; below zero if even they were not met
    owned: Array  #: whether the annuity was bought, (paths,)
    tax: Array


class PathState(NamedTuple):
    """Each path within a year, (paths,)."""

    state: Array
    savings: Array  #: after tax: those at the year's start, and once its bills are paid, those to invest
    deflator: Array  #: what a fixed one is worth
    annuity_deflator: Array  #: and one of the annuity's; 0 until it is bought
    surprise: Array  #: what prices have added to the fixed payments still to come
    level: Array  #: last year's spending over what was wanted
    net_income: Array  #: less the expenses, and before tax
    mix: Array  #: a position among the policy's weights
    growth: Array  #: of a dollar invested, after inflation and fees
    yearly_deflator: Array  #: of a fixed dollar, over the last year


@step
def _open(
    t: int,
    cash: CashFlows,
    policy: DecisionRules,
    lifetimes: Lifetimes,
    now: PathState,
    simulated: SimulatedPaths,
) -> None:
    """See who lives, and buy the annuity if it is due."""
    state, savings, annuity_deflator, owned = now.state, now.savings, now.annuity_deflator, simulated.owned
    estate, wealth, mortality_scenarios, states = (
        simulated.estate[t],
        simulated.wealth[t],
        lifetimes.scenario,
        lifetimes.life_states[t],
    )
    for path in range(len(state)):
        state[path] = states[np.uint64(mortality_scenarios[path])]
        estate[path] = savings[path] + cash.refund[t] * annuity_deflator[path]
        if t == cash.purchase and state[path] == 0 and savings[path] >= policy.least_to_buy:
            owned[path], annuity_deflator[path] = True, 1.0
            savings[path] -= cash.premium
        wealth[path] = savings[path]


@step
def receive(
    t: int,
    cash: CashFlows,
    policy: DecisionRules,
    lifetimes: Lifetimes,
    now: PathState,
    simulated: SimulatedPaths,
) -> None:
    state, deflator, annuity_deflator = now.state, now.deflator, now.annuity_deflator
    surprise, net_income, income, owned = now.surprise, now.net_income, simulated.income[t], simulated.owned
    indexed, fixed, annuity = cash.income.real[t], cash.income.nominal[t], cash.annuity[t]
    indexed_expenses, fixed_expenses = cash.expenses.real[t], cash.expenses.nominal[t]
    fixed_worth, annuity_worth, price = policy.fixed_worth[t], policy.annuity_worth[t], policy.prices[t]
    mortality_scenarios, benefits, risen = (
        lifetimes.scenario,
        cash.benefits[t],
        price / policy.prices[cash.purchase],
    )
    for path in range(len(state)):
        s, benefit = state[path], benefits[np.uint64(mortality_scenarios[path])]
        income[path] = indexed[s] + fixed[s] * deflator[path] + benefit + annuity[s] * annuity_deflator[path]
        net_income[path] = income[path] - indexed_expenses[s] - fixed_expenses[s] * deflator[path]
        surprise[path] = (deflator[path] * price - 1) * fixed_worth[s]
        surprise[path] += owned[path] * (annuity_deflator[path] * risen - 1) * annuity_worth[s]


@step
def _guarded(last: float, at_first_rate: float, lasting: float) -> float:
    withdrawal, usual = last - lasting, at_first_rate - lasting
    if withdrawal > (1 + GUARDRAIL) * usual:
        return last * (1 - ADJUSTMENT)
    return last * (1 + ADJUSTMENT) if withdrawal < (1 - GUARDRAIL) * usual else last


@step
def choose_spending(
    t: int, cash: CashFlows, policy: DecisionRules, now: PathState, simulated: SimulatedPaths
) -> None:
    """If there is the money."""
    state, savings, surprise, level = now.state, now.savings, now.surprise, now.level
    target, essential = cash.target[t], cash.essential[t]
    years_worth, lasting = policy.years_worth[t], policy.lasting[t]
    spent, owned, tables = simulated.spent[t], simulated.owned, policy.spending[t]
    per_scale, later = 1 / policy.grid[2**BITS], len(tables) > 1
    for path in range(len(state)):
        s = state[path]
        amount = target[s]
        if essential[s] < amount:
            felt = savings[path] + surprise[path]
            chosen = look_up(tables[np.uint64(later & owned[path]), s], max(felt, 0.0), per_scale)
            if felt < 0:
                chosen += felt / years_worth[s]
            if policy.guardrails:
                chosen = _guarded(level[path] * amount, chosen, lasting[s])
            amount = max(chosen, essential[s]) if chosen < (1 - SMALLEST_CUT) * amount else amount
            level[path] = amount / target[s]
        spent[path] = amount


@step
def _pay(savings: Array, net_income: Array, spent: Array) -> None:
    for path in range(len(savings)):
        money = savings[path] + net_income[path]
        spent[path] = min(spent[path], money)
        savings[path] = money - spent[path]


@step
def choose_mix(t: int, policy: DecisionRules, now: PathState, owned: Array) -> None:
    state, savings, surprise, mix, tables = now.state, now.savings, now.surprise, now.mix, policy.mix[t]
    per_scale, later = 1 / policy.grid[2**BITS], len(tables) > 1
    for path in range(len(state)):
        table = tables[np.uint64(later & owned[path]), state[path]]
        mix[path] = look_up(table, max(savings[path] + surprise[path], 0.0), per_scale)


@step
def apply_returns(
    t: int, cash: CashFlows, policy: DecisionRules, lifetimes: Lifetimes, now: PathState
) -> None:
    growth, yearly_deflator, years, own_growth, own_deflator, _, _, _ = lifetimes
    savings, deflator, annuity_deflator, positions = now.savings, now.deflator, now.annuity_deflator, now.mix
    grown, eroded, weights, one = now.growth, now.yearly_deflator, policy.weights, np.uint64(1)
    for path in range(len(savings)):
        below = min(int(positions[path]), len(weights) - 2)
        mix, onward, year, total = np.uint64(below), positions[path] - below, np.uint64(years[path, t]), 0.0
        for i in range(weights.shape[1]):
            weight = weights[mix, i] + onward * (weights[mix + one, i] - weights[mix, i])
            total += weight * growth[year, i] * own_growth[path, i]
        grown[path], eroded[path] = total * (1 - cash.fee), yearly_deflator[year] * own_deflator[path]
        savings[path] *= grown[path]
        deflator[path] *= eroded[path]
        annuity_deflator[path] *= 1.0 if cash.annuity_indexed else eroded[path]


@compiled
def _live(
    cash: CashFlows, policy: DecisionRules, lifetimes: Lifetimes, now: PathState, simulated: SimulatedPaths
) -> None:
    horizon = lifetimes.years.shape[1]
    for t in range(horizon + 1):
        _open(t, cash, policy, lifetimes, now, simulated)
        receive(t, cash, policy, lifetimes, now, simulated)
        if t < horizon:
            choose_spending(t, cash, policy, now, simulated)
            _pay(now.savings, now.net_income, simulated.spent[t])
            choose_mix(t, policy, now, simulated.owned)
            apply_returns(t, cash, policy, lifetimes, now)


def starting(cash: CashFlows, policy: DecisionRules, paths: int) -> tuple[PathState, SimulatedPaths]:
    estate, wealth, income, spent = np.empty((4, len(cash.target), paths))
    spent[-1] = cash.target[-1, 0]  # nobody is left to go short
    deflator, level, growth = np.ones((3, paths))
    annuity_deflator, surprise, net_income, mix = np.zeros((4, paths))
    state, savings = np.zeros(paths, dtype=np.uint64), np.full(paths, cash.savings)
    yearly_deflator = np.full(paths, 1 / policy.prices[1])
    return (
        PathState(
            state,
            savings,
            deflator,
            annuity_deflator,
            surprise,
            level,
            net_income,
            mix,
            growth,
            yearly_deflator,
        ),
        SimulatedPaths(estate, wealth, income, spent, np.zeros(paths, dtype=bool), np.zeros(spent.shape)),
    )


def simulate(cash: CashFlows, policy: DecisionRules, lifetimes: Lifetimes) -> SimulatedPaths:
    """With no tax."""
    now, simulated = starting(cash, policy, lifetimes.paths)
    _live(cash, policy, lifetimes, now, simulated)
    return simulated

"""From the choices that are made once to a policy for all the years."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.household.engine.accounts import TAXABLE
from outlive.household.engine.dynamic_program import Outlay, Tables, backward
from outlive.household.engine.grid import BITS
from outlive.household.engine.simulate import Taxes, simulate_taxed
from outlive.household.engine.steps import SMALLEST_CUT, CashFlows, DecisionRules, SimulatedPaths, simulate
from outlive.household.engine.utility import Preferences, present_value
from outlive.household.model.benefits import ClaimAges
from outlive.household.model.build import Model
from outlive.household.model.scenarios import Lifetimes
from outlive.household.optimize.after_tax import TaxEstimate, estimate, taxes_of
from outlive.household.optimize.withdrawal_rule import TAXABLE_FIRST, Rule
from outlive.policies.grid import grid_points, locate

#: How many times more a dollar is worth below the essential. The last all but ignores everything else.
SHORTFALL_PENALTIES = (10 * 2 ** (np.arange(21) / 2)).tolist()


class Choice(NamedTuple):
    claims: ClaimAges
    penalty_level: int = 0  #: an index into STEEPS
    offer: int = 0  #: and one into the model's offers
    premium: float = 0.0  #: in today's dollars
    source: int = TAXABLE  #: the kind of account that pays it first, if there are accounts
    rule: Rule = TAXABLE_FIRST  #: for withdrawals from them


@dataclass(frozen=True)
class Strategy:
    cash: CashFlows
    policy: DecisionRules
    preferences: Preferences
    taxes: Taxes | None = None
    estimate: TaxEstimate = field(
        default_factory=TaxEstimate
    )  #: of their effect, with which the policy was fitted
    #: What the policy takes a dollar of savings to be worth after tax, by date, if not a dollar. It serves
    #: only to read the policy by the total of the accounts.
    after_tax: Array | None = None

    def with_savings(self, savings: float) -> "Strategy":
        return replace(self, cash=self.cash._replace(savings=savings))

    def simulate(self, lifetimes: Lifetimes) -> SimulatedPaths:
        if self.taxes is None:
            return simulate(self.cash, self.policy, lifetimes)
        return simulate_taxed(self.cash, self.policy, self.taxes, lifetimes)[0]

    def worth(self, t: int) -> float:
        return 1.0 if self.after_tax is None else float(self.after_tax[t])

    def _read(self, tables: Array, t: int, state: int, wealth: Array) -> Array:
        """As if a later annuity were bought when it is due."""
        table = tables[t, -1 if t >= self.cash.purchase else 0, state]
        cell, beyond = locate(self.policy.grid, BITS, wealth)
        return table[cell] + np.minimum(beyond, 1) * (table[cell + 1] - table[cell])

    def spending(self, t: int, state: int, wealth: Array) -> Array:
        """By the wealth at the year's start, if there is the money, and prices have risen as expected."""
        chosen = self._read(self.policy.spending, t, state, self.worth(t) * wealth)
        target = self.cash.target[t, state]
        return np.where(
            chosen < (1 - SMALLEST_CUT) * target, np.maximum(chosen, self.cash.essential[t, state]), target
        )

    def weights(self, t: int, state: int, invested: Array) -> Array:
        """By what is left to invest, (len(invested), N)."""
        position = self._read(self.policy.mix, t, state, self.worth(t + 1) * invested)
        mixes = self.policy.weights
        return np.column_stack([np.interp(position, np.arange(len(mixes)), asset) for asset in mixes.T])


def cash_flows(model: Model, choice: Choice) -> CashFlows:
    budget, offer = model.budget, model.offers[choice.offer]
    return CashFlows(
        savings=model.household.total_savings,
        target=budget.target,
        essential=budget.essential,
        income=budget.other_income.plus(budget.social_security),
        expenses=budget.expenses,
        benefits=model.benefits(choice.claims)[0],
        premium=choice.premium,
        purchase=offer.contract.purchase if choice.premium else 0,
        annuity=choice.premium * offer.payments,
        refund=choice.premium * offer.death_benefit,
        annuity_indexed=offer.contract.terms.indexed,
        fee=model.household.fees,
    )


def annuity_deflator(model: Model, purchase: int, indexed: bool) -> Array:
    """What a dollar of an annuity is worth at each date, at expected prices, (T + 1,)."""
    return np.ones(model.horizon + 1) if indexed else model.prices[purchase] / model.prices


def taxation(model: Model, choice: Choice, cash: CashFlows) -> tuple[Taxes | None, TaxEstimate]:
    if model.household.accounts is None:
        return None, TaxEstimate()
    taxes = taxes_of(model, choice.claims, model.offers[choice.offer], choice.source, choice.rule)
    payments = cash.annuity * annuity_deflator(model, cash.purchase, cash.annuity_indexed)[:, None]
    rough = estimate(model, choice.claims, cash, taxes, payments)
    return taxes._replace(estimated_rate=rough.rate), rough


def wealth_grid(model: Model, net_income: Array) -> Array:
    """Fine beside the yearly gap between the essential and the income, and reaching far past the savings."""
    budget, savings = model.budget, model.household.total_savings
    gap = np.median(np.abs(budget.essential - net_income)[:30, 0])
    most = savings + np.maximum(net_income - budget.essential, 0).max(axis=1).sum()
    scale = max(
        min(gap, budget.essential[0, 0] + abs(net_income[0, 0])), budget.essential[0, 0] / 8, most / 1000, 1
    )
    return grid_points(scale, BITS, 24 * max(most, 10 * budget.target.max(), budget.expenses.real.max()))


def preferences_of(model: Model, penalty_level: int) -> Preferences:
    return Preferences(SHORTFALL_PENALTIES[penalty_level], model.household.legacy, model.household.spending)


def table_policy(model: Model, cash: CashFlows, grid: Array, tables: Tables, weights: Array) -> DecisionRules:
    def worth(amounts: Array) -> Array:
        return present_value(amounts, model.transition, model.safe_rate)

    eroding = annuity_deflator(model, cash.purchase, False) * (not cash.annuity_indexed)
    return DecisionRules(
        grid=grid,
        spending=tables.spending,
        mix=tables.mix,
        weights=weights,
        least_to_buy=cash.premium,
        prices=model.prices,
        fixed_worth=worth((cash.income.nominal - cash.expenses.nominal) / model.prices[:, None]),
        annuity_worth=worth(cash.annuity * eroding[:, None]),
        years_worth=worth(np.ones(cash.target.shape)),
        lasting=np.zeros(cash.target.shape),
        guardrails=False,
    )


def fit(model: Model, choice: Choice) -> Strategy:
    model.tick()
    cash, preferences, horizon = (
        cash_flows(model, choice),
        preferences_of(model, choice.penalty_level),
        model.horizon,
    )
    income = model.net_income(choice.claims)
    deflator = annuity_deflator(model, cash.purchase, cash.annuity_indexed)
    taxes, tax = taxation(model, choice, cash)
    without = Outlay(cash.target, cash.essential, income - tax.without, 0 * deflator, model.transition)
    owning = without._replace(
        income=income + cash.annuity * deflator[:, None] - tax.owning, refund=cash.refund * deflator
    )
    grid = wealth_grid(model, income)
    spending, mix = np.zeros((2, horizon, 2 if cash.purchase else 1, income.shape[1], len(grid)))

    def solve(first: int, last: int, outlay: Outlay, value: Array, table: int) -> Array:
        backward(
            (first, last), grid, outlay, model.frontier, preferences, value, Tables(spending, mix), table
        )
        return value

    owner = solve(cash.purchase, horizon, owning, np.zeros(spending.shape[2:]), -1)
    least = cash.premium
    if cash.purchase:
        value = solve(cash.purchase, horizon, without, np.zeros(spending.shape[2:]), 0)
        bought, savings = np.interp(grid - tax.premium * cash.premium, grid, owner[0]), grid / tax.savings
        allowed = savings * model.offers[choice.offer].contract.terms.max_share >= cash.premium
        better = savings[allowed & (bought > value[0])]
        least = _rounded_up(better[0]) if len(better) else np.inf
        value[0] = np.where(savings >= least, bought, value[0])
        solve(0, cash.purchase, without, value, 0)
    policy = table_policy(model, cash, grid, Tables(spending, mix), model.frontier.weights)
    return Strategy(cash, policy._replace(least_to_buy=least), preferences, taxes, tax)


def _rounded_up(amount: float) -> float:
    """To two digits."""
    unit = 10 ** np.floor(np.log10(amount) - 1)
    return float(unit * np.ceil(amount / unit))

"""A chosen plan beside its rivals, on paths that played no part in choosing it."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from outlive.core.arrays import Array
from outlive.household.evaluate.baselines import baselines
from outlive.household.evaluate.equivalent_wealth import EquivalentWealth, equivalent_wealth
from outlive.household.evaluate.ledger import Ledger, ledger
from outlive.household.evaluate.metrics import Metrics, measure
from outlive.household.model.build import Model
from outlive.household.model.offers import Offer
from outlive.household.model.scenarios import Lifetimes
from outlive.household.optimize.search import Search
from outlive.household.optimize.strategy import Choice, Strategy, annuity_deflator, fit


@dataclass(frozen=True)
class Advice:
    model: Model
    choice: Choice
    meets_risk: bool
    #: By policy: wealth (the plan), no_annuity, fixed_mix, guardrail and amortisation.
    strategies: dict[str, Strategy]
    results: dict[str, Metrics]
    equivalent_wealth: EquivalentWealth
    stake: float  #: the savings, or what the household will have saved; gains are measured against it

    @property
    def strategy(self) -> Strategy:
        return self.strategies["wealth"]

    @property
    def result(self) -> Metrics:
        return self.results["wealth"]

    @property
    def offer(self) -> Offer:
        """The annuity that is advised, or else the first."""
        return self.model.offers[self.choice.offer]

    @property
    def premium_now(self) -> float:
        return 0.0 if self.strategy.cash.purchase else self.choice.premium

    @cached_property
    def ledger(self) -> Ledger:
        return ledger(self.model, self.strategy)

    @property
    def spending_now(self) -> float:
        return max(float(self.ledger.spending[0] - self.ledger.expenses[0]), 0.0)

    @property
    def invested(self) -> float:
        """What is left to invest after the premium and this year's spending."""
        return max(float(self.ledger.wealth[0] - self.ledger.withdrawal[0]), 0.0)

    @property
    def weights_now(self) -> Array:
        return self.strategy.weights(0, 0, np.array([self.invested]))[0]

    def orders(self, t: int, state: int, wealth: Array) -> tuple[Array, Array]:
        """What to spend and the weights to hold, by the savings at the year's start, at expected prices."""
        strategy, cash = self.strategy, self.strategy.cash
        annuity = (
            cash.annuity[t, state] * annuity_deflator(self.model, cash.purchase, cash.annuity_indexed)[t]
        )
        tax = strategy.estimate.owning
        income = (self.model.net_income(self.choice.claims) - tax)[t, state] + annuity
        money = np.maximum(strategy.worth(t) * wealth + income, 0)
        spending = np.minimum(strategy.spending(t, state, wealth), money)
        return spending, strategy.weights(t, state, (money - spending) / strategy.worth(t + 1))

    def lead_over(self, other: Metrics) -> float | None:
        """How much more savings would make up for following the other plan instead of this one."""
        return self.equivalent_wealth.lead(self.result.value, other.value)


def assess_all(
    model: Model, strategies: dict[str, Strategy], lifetimes: Lifetimes, pool: Executor
) -> dict[str, Metrics]:
    return dict(
        zip(
            strategies,
            pool.map(partial(measure, model, lifetimes=lifetimes), strategies.values()),
            strict=True,
        )
    )


def by_total(model: Model, strategy: Strategy) -> Strategy:
    """Read by the total of the accounts, taken to be in the ledger's proportions. All of them earn the same
    returns, so next year's are exact."""
    if strategy.taxes is None:
        return strategy
    simulated, shares = ledger(model, strategy), [0.0]
    for traditional, wealth in zip(simulated.total("traditional"), simulated.wealth, strict=True):
        shares.append(traditional / wealth if wealth >= 1 else shares[-1])
    return replace(strategy, after_tax=1 - strategy.estimate.rate * np.r_[shares[1:], shares[-1]])


def advise(search: Search, fresh: Lifetimes) -> Advice:
    model, chosen = search.model, search.advice
    strategy = by_total(model, fit(model, chosen.choice))
    plain = replace(fit(model, search.without_annuity.choice), preferences=strategy.preferences)
    strategies = {"wealth": strategy, "no_annuity": plain, **baselines(model, chosen.choice)}
    results = assess_all(model, strategies, fresh, search.pool)
    scale = equivalent_wealth(plain, search.stake, fresh, search.pool)
    return Advice(model, chosen.choice, chosen.meets_risk, strategies, results, scale, search.stake)

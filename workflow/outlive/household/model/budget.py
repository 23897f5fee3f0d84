"""What a household wants, needs, owes and receives, at the start of each year."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.household.model.mortality import owner_share, who_is_alive
from outlive.household.schema.cash_flows import Recurring
from outlive.household.schema.household import Household


class Flow(NamedTuple):
    """Amounts by date and state, (T + 1, states)."""

    real: Array
    nominal: Array

    def at(self, prices: Array) -> Array:
        """In today's dollars, given the price level at each date."""
        return self.real + self.nominal / prices[:, None]

    def plus(self, other: "Flow") -> "Flow":
        return Flow(self.real + other.real, self.nominal + other.nominal)

    def times(self, factors: Array | float) -> "Flow":
        return Flow(self.real * factors, self.nominal * factors)


@dataclass(frozen=True)
class Budget:
    target: Array  #: L, in today's dollars, (T + 1, states)
    essential: Array  #: E, the same
    expenses: Flow  #: paid on top of the spending, and never cut
    other_income: Flow  #: pensions, pay and windfalls
    ordinary: Flow  #: the part of those that is taxed
    social_security: Flow  #: the part that was entered as an `income`

    @property
    def flexible(self) -> bool:
        return bool((self.essential < self.target).any())

    def rigid(self, times: float) -> "Budget":
        return replace(self, target=times * self.target, essential=times * self.target)


def _spending(household: Household, horizon: int) -> tuple[Array, Array]:
    ages = household.people[0].age + np.arange(horizon + 1)
    target, essential = np.full(len(ages), household.spending), np.full(len(ages), household.essential)
    for change in sorted(household.spending_changes, key=lambda change: change.from_age):
        target[ages >= change.from_age] = change.spending
        if change.essential is not None:
            essential[ages >= change.from_age] = change.essential
    essential = np.minimum(np.where(essential <= 1, essential * target, essential), target)
    # The worth of a dollar grows without limit as spending nears zero, so the floor is just above it.
    essential = np.maximum(essential, np.minimum(target / 100, max(household.total_savings / 5000, 1)))
    shares = np.where(who_is_alive(len(household.people)).all(axis=1), 1, household.survivor_spending)
    return np.outer(target, shares), np.outer(essential, shares)


def _recurring(item: Recurring, ages: Array, paid: Array, shares: Array) -> Flow:
    paid = paid & (ages >= (item.from_age or 0)) & (ages < (item.until_age or np.inf))
    rise = (1 + (item.increase or 0.0)) ** (ages - max(item.from_age or 0, ages[0]))
    amounts = np.outer(item.amount * paid * rise, shares)
    return Flow(amounts, 0 * amounts) if item.follows_prices else Flow(0 * amounts, amounts)


def build_budget(household: Household, horizon: int) -> Budget:
    people = household.people
    ages = [person.age + np.arange(horizon + 1) for person in people]
    target, essential = _spending(household, horizon)
    always, anyone = np.full(horizon + 1, True), np.ones(target.shape[1])
    expenses = other = ordinary = social_security = Flow(0 * target, 0 * target)

    for expense in household.expenses:
        k = household.person(expense.owner)
        when = always if expense.age is None else ages[k] == expense.age
        shares = owner_share(len(people), k, 0.0) if expense.owner else anyone
        expenses = expenses.plus(_recurring(expense, ages[k], when, shares))
    for income in household.income:
        k = household.person(income.owner)
        flow = _recurring(income, ages[k], always, owner_share(len(people), k, income.survivor))
        if income.is_social_security:
            social_security = social_security.plus(flow)
        else:
            other, ordinary = other.plus(flow), ordinary.plus(flow.times(income.taxed))

    for k, person in enumerate(people):
        if person.work:
            working = np.outer(ages[k] < person.work.until_age, owner_share(len(people), k, 0.0))
            pay = Flow(person.work.earnings * working, 0 * working)
            other, ordinary = other.plus(pay), ordinary.plus(pay)
    for windfall in household.windfalls:
        flow = Flow(windfall.amount * np.outer(ages[0] == windfall.age, anyone), 0 * target)
        other, ordinary = other.plus(flow), ordinary.plus(flow.times(windfall.taxed))
    return Budget(target, essential, expenses, other, ordinary, social_security)

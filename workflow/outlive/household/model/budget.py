"""What a household means to spend, must pay and receives, at the start of each year."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.household.law.annuities import expected_years
from outlive.household.model.mortality import owner_share, who_is_alive
from outlive.household.schema.annuity import OwnedAnnuity
from outlive.household.schema.cash_flows import Recurring
from outlive.household.schema.household import Household


class Flow(NamedTuple):
    """Amounts by date and life state, (T + 1, life states), with real and nominal dollars kept apart."""

    real: Array
    nominal: Array

    def at(self, prices: Array) -> Array:
        """Return the total in today's dollars, given the price level at each date."""
        return self.real + self.nominal / prices[:, None]

    def plus(self, other: "Flow") -> "Flow":
        return Flow(self.real + other.real, self.nominal + other.nominal)

    def times(self, factors: Array | float) -> "Flow":
        return Flow(self.real * factors, self.nominal * factors)


@dataclass(frozen=True)
class Budget:
    target: Array  #: The spending that the household wants, in today's dollars, (T + 1, life states).
    essential: Array  #: The least that it can live on.
    expenses: Flow  #: These are paid on top of the spending, and are never cut.
    other_income: Flow  #: Pensions, wages, windfalls, and the annuities that are owned.
    annuities: Flow  #: The part of that which the annuities pay.
    ordinary: Flow  #: The part of that which is taxed.
    social_security: Flow  #: Benefits that were entered under `income`, and not under a person.
    pensions: list[
        Flow
    ]  #: Each person's part of the taxed income that is a pension, or an annuity in an IRA.
    ira_annuities: list[Flow]
    wages: list[Flow]  #: Each person's part of the other income that the earnings test counts.

    @property
    def flexible(self) -> bool:
        return bool((self.essential < self.target).any())

    def fixed(self, scale: float) -> "Budget":
        """Return the budget with its target scaled, and with no cuts allowed."""
        return replace(self, target=scale * self.target, essential=scale * self.target)


def _spending(household: Household, horizon: int) -> tuple[Array, Array]:
    ages = household.ages[0] + np.arange(horizon + 1)
    target, essential = np.full(len(ages), household.spending), np.full(len(ages), household.essential)
    for change in sorted(household.spending_changes, key=lambda change: change.from_age):
        target[ages >= change.from_age] = change.spending
        if change.essential is not None:
            essential[ages >= change.from_age] = change.essential
    essential = np.minimum(np.where(essential <= 1, essential * target, essential), target)
    # Marginal utility grows without limit as spending nears zero, so the floor is kept just above it.
    essential = np.maximum(essential, np.minimum(target / 100, max(household.total_savings / 5000, 1)))
    shares = np.where(who_is_alive(len(household.people)).all(axis=1), 1, household.survivor_spending)
    return np.outer(target, shares), np.outer(essential, shares)


def _recurring(item: Recurring, ages: Array, shares: Array) -> Flow:
    paid = (ages >= (item.from_age or 0)) & (ages < (item.until_age or np.inf))
    rise = (1 + (item.increase or 0.0)) ** (ages - max(item.from_age or 0, ages[0]))
    amounts = np.outer(item.amount * paid * rise, shares)
    return Flow(amounts, 0 * amounts) if item.follows_prices else Flow(0 * amounts, amounts)


def owned_payments(household: Household, owned: OwnedAnnuity, horizon: int) -> Flow:
    k = household.person(owned.owner)
    ages = household.ages[k] + np.arange(horizon + 1)
    return _recurring(owned, ages, owner_share(len(household.people), k, owned.survivor))


def _taxed_payments(household: Household, owned: OwnedAnnuity, payments: Flow) -> Flow:
    """Take out the part that returns a premium of taxed money, until all is back (26 U.S.C. §72(b))."""
    if owned.account != "taxable" or not owned.premium or owned.bought is None:
        return payments.times(owned.account != "roth")
    k = household.person(owned.owner)
    start = max(owned.bought - household.year, (owned.from_age or 0) - household.ages[k])
    years = expected_years(household.year, [age + start for age in household.ages], k, owned.survivor)
    years_paid = np.arange(len(payments.real)) - start
    returned = owned.premium / years * np.clip(years - years_paid, 0, 1) * (years_paid >= 0)
    excluded = np.outer(returned, owner_share(len(household.people), k, owned.survivor))
    return Flow(payments.real, payments.nominal - np.minimum(excluded, payments.real + payments.nominal))


def _receive(by_person: list[Flow], owner: int, flow: Flow) -> None:
    """Add the flow to its owner's, or after their death to the survivor's."""
    owned = owner_share(len(by_person), owner, 0.0)
    for k, so_far in enumerate(by_person):
        by_person[k] = so_far.plus(flow.times(owned if k == owner else 1 - owned))


def build_budget(household: Household, horizon: int) -> Budget:
    people, ages = len(household.people), np.add.outer(household.ages, np.arange(horizon + 1))
    target, essential = _spending(household, horizon)
    expenses = other = annuities = ordinary = social_security = nothing = Flow(0 * target, 0 * target)
    anyone, (wages, pensions, ira_annuities) = (
        np.ones(target.shape[1]),
        ([nothing] * people for _ in range(3)),
    )
    expenses = expenses.plus(Flow(household.charity + 0 * target, 0 * target))
    for expense in household.expenses:
        k = household.person(expense.owner)
        flow = _recurring(expense, ages[k], owner_share(people, k, 0.0) if expense.owner else anyone)
        due = (ages[k] - (expense.from_age or 0)) % expense.every == 0
        expenses = expenses.plus(
            flow.times((due if expense.age is None else ages[k] == expense.age)[:, None])
        )
    for income in household.income:
        k = household.person(income.owner)
        flow = _recurring(income, ages[k], owner_share(people, k, income.survivor))
        if household.kind_of(income) == "social_security":
            social_security = social_security.plus(flow)
        else:
            other, ordinary = other.plus(flow), ordinary.plus(flow.times(income.taxed))
        if income.kind == "wages":
            wages[k] = wages[k].plus(flow)
        elif income.kind == "pension":
            _receive(pensions, k, flow.times(income.taxed))
    for k, person in enumerate(household.people):
        if work := person.work:
            pay = Flow(
                work.earnings * np.outer(ages[k] < work.until_age, owner_share(people, k, 0.0)), 0 * target
            )
            other, ordinary, wages[k] = other.plus(pay), ordinary.plus(pay), wages[k].plus(pay)
            if not household.taxes:  # With one pot of savings, only the employer's contributions add to it.
                other = other.plus(pay.times(work.contributions.employer / max(work.earnings, 1)))
    for owned in household.annuities_owned:
        flow = owned_payments(household, owned, horizon)
        other, annuities = other.plus(flow), annuities.plus(flow)
        ordinary = ordinary.plus(_taxed_payments(household, owned, flow))
        _receive(ira_annuities, household.person(owned.owner), flow.times(owned.account == "traditional"))
    for windfall in household.windfalls:
        flow = Flow(windfall.amount * np.outer(ages[0] == windfall.age, anyone), 0 * target)
        other, ordinary = other.plus(flow), ordinary.plus(flow.times(windfall.taxed))
    return Budget(
        target,
        essential,
        expenses,
        other,
        annuities,
        ordinary,
        social_security,
        pensions,
        ira_annuities,
        wages,
    )

"""What a household means to spend, must pay and receives, at the start of each year."""

from dataclasses import dataclass, replace

import numpy as np

from outlive.core.arrays import Array
from outlive.household.model.contracts import Contract
from outlive.household.model.flows import Flow, recurring
from outlive.household.model.mortality import owner_share, who_is_alive
from outlive.household.schema.household import Household


@dataclass(frozen=True)
class Budget:
    target: Array  #: The spending that the household wants, in today's dollars, (T + 1, life states).
    essential: Array  #: The least that it can live on.
    expenses: Flow  #: These are paid on top of the spending, and are never cut.
    other_income: Flow  #: Pensions, wages, windfalls, and the annuities that are owned.
    annuities: Flow  #: The part of that which the annuities pay.
    contracts: list[Contract]  #: These are those annuities.
    ordinary: Flow  #: The part of the other income that is taxed as ordinary income.
    interest: Flow  #: The part that is taxed as investment income.
    state_exempt: Flow  #: The part of the ordinary income that the state does not tax.
    social_security: Flow  #: Benefits that were entered under `income`, and not under a person.
    pensions: list[Flow]  #: Each person's part of the income that the state taxes, from pensions.
    ira_annuities: list[Flow]  #: And from annuities in an IRA.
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


def _receive(by_person: list[Flow], owner: int, flow: Flow) -> None:
    """Add the flow to its owner's, or after their death to the survivor's."""
    owned = owner_share(len(by_person), owner, 0.0)
    for k, so_far in enumerate(by_person):
        by_person[k] = so_far.plus(flow.times(owned if k == owner else 1 - owned))


def build_budget(household: Household, horizon: int, contracts: list[Contract]) -> Budget:
    people, ages = len(household.people), np.add.outer(household.ages, np.arange(horizon + 1))
    target, essential = _spending(household, horizon)
    nothing = Flow(0 * target, 0 * target)
    other = annuities = ordinary = interest = exempt = social_security = nothing
    wages, pensions, ira_annuities = ([nothing] * people for _ in range(3))
    anyone = np.ones(target.shape[1])
    expenses = Flow(household.charity + 0 * target, 0 * target)
    for expense in household.expenses:
        k = household.person(expense.owner)
        flow = recurring(expense, ages[k], owner_share(people, k, 0.0) if expense.owner else anyone)
        due = (ages[k] - (expense.from_age or 0)) % expense.every == 0
        expenses = expenses.plus(
            flow.times((due if expense.age is None else ages[k] == expense.age)[:, None])
        )
    for income in household.income:
        k = household.person(income.owner)
        flow = recurring(income, ages[k], owner_share(people, k, income.survivor))
        if household.kind_of(income) == "social_security":
            social_security = social_security.plus(flow)
        else:
            other, ordinary = other.plus(flow), ordinary.plus(flow.times(income.taxed))
            exempt = exempt.plus(flow.times(income.taxed * (1 - income.state_taxed)))
        if income.kind == "wages":
            wages[k] = wages[k].plus(flow)
        elif income.kind == "pension":
            _receive(pensions, k, flow.times(income.taxed * income.state_taxed))
    for k, person in enumerate(household.people):
        if work := person.work:
            pay = Flow(
                work.earnings * np.outer(ages[k] < work.until_age, owner_share(people, k, 0.0)), 0 * target
            )
            other, ordinary, wages[k] = other.plus(pay), ordinary.plus(pay), wages[k].plus(pay)
            if not household.taxes:  # With one pot of savings, only the employer's contributions add to it.
                other = other.plus(pay.times(work.contributions.employer / max(work.earnings, 1)))
    for terms, owner, flow, _, returned in contracts:
        other, annuities = other.plus(flow), annuities.plus(flow)
        if terms.account == "taxable":
            interest = interest.plus(Flow(flow.real, flow.nominal - returned))
        elif terms.account != "roth":
            ordinary = ordinary.plus(flow)
            _receive(ira_annuities, owner, flow)
    for windfall in household.windfalls:
        flow = Flow(windfall.amount * np.outer(ages[0] == windfall.age, anyone), 0 * target)
        other, ordinary = other.plus(flow), ordinary.plus(flow.times(windfall.taxed))
    return Budget(
        target=target,
        essential=essential,
        expenses=expenses,
        other_income=other,
        annuities=annuities,
        contracts=contracts,
        ordinary=ordinary,
        interest=interest,
        state_exempt=exempt,
        social_security=social_security,
        pensions=pensions,
        ira_annuities=ira_annuities,
        wages=wages,
    )

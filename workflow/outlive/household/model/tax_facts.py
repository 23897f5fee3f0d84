"""What a taxed household's returns need to know about each year, before any withdrawal is made."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import record_type
from outlive.household.law.pay import payroll_tax, within_limits
from outlive.household.law.state_tax import STATE
from outlive.household.law.states import state_years
from outlive.household.model.accounts import row_rules
from outlive.household.model.benefits import Entitlements
from outlive.household.model.budget import Budget
from outlive.household.model.marketplace import marketplace_cover
from outlive.household.model.mortality import who_is_alive
from outlive.household.schema.accounts import Tax
from outlive.household.schema.household import Household

#: Amounts are in today's dollars unless they are marked as nominal. The pairs are by person.
FACTS = record_type(
    [
        ("ordinary", float),  # The ordinary income that does not depend on the plan, after any contributions.
        ("ordinary_nominal", float),
        ("pension", float, 2),  # These five are parts of it.
        ("pension_nominal", float, 2),
        ("ira", float, 2),  # It comes from the annuities that traditional accounts already hold.
        ("ira_nominal", float, 2),
        ("wages", float, 2),
        ("benefit_share", float, 2),  # Roughly how Social Security divides between the two.
        ("pay", float),  # All that bears the payroll tax.
        ("payroll_tax", float),
        ("to_traditional", float, 2),
        ("to_roth", float, 2),
        ("from_employer", float, 2),
        ("charity", float),
        ("conversion", float),  # An amount that the household has set.
    ]
)


class TaxFacts(NamedTuple):
    """These are records by date and life state."""

    facts: Array
    state: Array
    cover: Array
    rows: Array


def _enter_work(facts: Array, household: Household, budget: Budget, law: Array, prices: Array) -> None:
    tax = household.taxes
    for k, (person, wages) in enumerate(zip(household.people, budget.wages, strict=True)):
        pay = wages.at(prices)
        if tax and person.work:
            ages, given = person.age + np.arange(len(prices))[:, None], person.work.contributions
            working = law["alive"][..., k] * (ages < person.work.until_age) * person.work.earnings
            amounts = within_limits(law, ages, working, given.traditional, given.roth, given.employer)
            facts["to_traditional"][..., k], facts["to_roth"][..., k], facts["from_employer"][..., k] = (
                amounts
            )
        facts["wages"][..., k] = pay - facts["to_traditional"][..., k]
        if tax and tax.payroll:
            facts["pay"] += pay
            facts["payroll_tax"] += payroll_tax(law, pay)
    facts["ordinary"] -= facts["to_traditional"].sum(axis=-1)


def _benefit_shares(household: Household, entitlements: Entitlements, law: Array) -> Array:
    amounts = np.zeros(2)
    for k, one in enumerate(entitlements.claimants):
        amounts[k] = 12 * max(one.pia[-1], one.survivor_paid) if one else 0
    if all(entitlements.claimants) and household.couple:
        amounts = np.maximum(amounts, amounts[::-1] / 2)
    for income in household.income:
        amounts[household.person(income.owner)] += income.amount * (
            household.kind_of(income) == "social_security"
        )
    weights = law["alive"] * (amounts + 1e-9)
    return weights / weights.sum(axis=-1, keepdims=True)


def tax_facts(
    household: Household, budget: Budget, entitlements: Entitlements, law: Array, inflation: float
) -> TaxFacts:
    facts, prices, tax = (
        np.zeros(law.shape, FACTS),
        (1 + inflation) ** np.arange(len(law)),
        household.taxes or Tax(),
    )
    facts["ordinary"], facts["ordinary_nominal"] = budget.ordinary
    for name, flows in (("pension", budget.pensions), ("ira", budget.ira_annuities)):
        for k, flow in enumerate(flows):
            facts[name][..., k], facts[f"{name}_nominal"][..., k] = flow
    _enter_work(facts, household, budget, law, prices)
    facts["benefit_share"], facts["charity"] = (
        _benefit_shares(household, entitlements, law),
        household.charity,
    )
    if isinstance(tax.conversions, float):
        facts["conversion"][: max((tax.convert_until or 1000) - household.ages[0], 0)] = tax.conversions
    state = np.zeros(law.shape, STATE)
    if residence := household.state:
        for s, alive in enumerate(who_is_alive(len(household.people))):
            state[:, s] = state_years(residence, household.year, len(law), inflation, household.ages, alive)
    cover = marketplace_cover(household, household.health_insurance, law, inflation)
    return TaxFacts(facts, state, cover, row_rules(household, law, facts))

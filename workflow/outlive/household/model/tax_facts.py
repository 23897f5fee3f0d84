"""What a taxed household's returns need to know about each year, before any withdrawal is made."""

from functools import partial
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
        ("interest", float),  # The taxed part of the annuities that taxed money has bought.
        ("interest_nominal", float),
        ("state_exempt", float),
        ("state_exempt_nominal", float),
        ("pension", float, 2),  # These five are parts of the ordinary income.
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
        ("converts", float),  # This is 1 if the plan may choose a conversion.
        ("medical", float),  # The part of the spending that an HSA may pay.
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
            for name, amount in zip(("to_traditional", "to_roth", "from_employer"), amounts, strict=True):
                facts[name][..., k] = amount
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


def _state_law(household: Household, shape: tuple[int, ...], inflation: float) -> Array:
    records = np.zeros(shape, STATE)
    if not household.state:
        return records
    for s, alive in enumerate(who_is_alive(len(household.people))):
        years = partial(state_years, household.state, household.year, shape[0], inflation, household.ages)
        records[:, s] = years(alive, joint=bool(alive.sum() == 2))
        if household.late_spouse_age is not None:
            records[0, s] = years(alive, joint=True)[0]
    return records


def tax_facts(
    household: Household, budget: Budget, entitlements: Entitlements, law: Array, inflation: float
) -> TaxFacts:
    facts, tax = np.zeros(law.shape, FACTS), household.taxes or Tax()
    for name in ("ordinary", "interest", "state_exempt"):
        facts[name], facts[f"{name}_nominal"] = getattr(budget, name)
    for name, flows in (("pension", budget.pensions), ("ira", budget.ira_annuities)):
        for k, flow in enumerate(flows):
            facts[name][..., k], facts[f"{name}_nominal"][..., k] = flow
    _enter_work(facts, household, budget, law, (1 + inflation) ** np.arange(len(law)))
    facts["benefit_share"] = _benefit_shares(household, entitlements, law)
    facts["charity"] = household.charity
    ages = household.ages[0] + np.arange(len(law))
    converting = (ages >= (tax.convert_from or 0)) & (ages < (tax.convert_until or np.inf))
    facts["conversion"][converting] = tax.conversions if isinstance(tax.conversions, float) else 0
    facts["converts"][converting] = tax.conversions == "best"
    everyone = who_is_alive(len(household.people)).all(axis=1)
    facts["medical"] = household.medical * np.where(everyone, 1, household.survivor_spending)
    cover = marketplace_cover(household, household.health_insurance, law, inflation)
    state = _state_law(household, law.shape, inflation)
    return TaxFacts(facts, state, cover, row_rules(household, law, facts))

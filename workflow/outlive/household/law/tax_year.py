"""The law as it stands for one household, at each date and with each of its people alive."""

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import record_type
from outlive.household.law.figures import law
from outlive.household.model.mortality import who_is_alive
from outlive.household.schema.household import Household

MEDICARE_LAG = 2  #: years from an income to the surcharge that it sets


def schedule_type() -> np.dtype:
    """Amounts marked as fixed are in the dollars of their date, and the others in today's."""
    brackets, tiers = len(law().income_tax.rates), len(law().medicare.surcharges)
    return record_type(
        [
            ("brackets", float, brackets),
            ("rate_rises", float, brackets),  # each bracket's rate, less that of the one below
            ("gains_brackets", float, 2),
            ("gains_rates", float, 2),
            ("deduction", float),  # the standard one, with the additions for age
            ("seniors", float),  # how many have the senior deduction
            ("senior_deduction", float),  # fixed
            ("senior_phase_out", float),  # fixed
            ("senior_phase_out_rate", float),
            ("benefit_thresholds", float, 2),  # fixed
            ("benefit_shares", float, 2),
            ("niit_threshold", float),  # fixed
            ("niit_rate", float),
            ("state_rate", float),
            ("tiers", float, tiers),
            ("surcharge_rises", float, tiers),  # for one person
            ("on_medicare", float),  # how many are
            ("soon_on_medicare", float),  # and will be when this year's income counts
            ("rmd_share", float, 2),  # of each person's traditional account
            ("early", float, 2),  # 1 while a person's withdrawals bear the penalty
            ("penalty", float),
        ]
    )


def indexation(household: Household, inflation: float) -> float:
    """From the dollars of the law's year to those of the plan's first."""
    return (1 + inflation) ** (household.year - law().year)


def schedules(household: Household, horizon: int, inflation: float) -> Array:
    """By date and state. With `tax: none`, every rate is zero."""
    rules, medicare, accounts = law().income_tax, law().medicare, law().accounts
    people, tax, index = household.people, household.taxes, indexation(household, inflation)
    years = household.year + np.arange(horizon + 1)
    ages = np.add.outer(np.arange(horizon + 1), [person.age for person in people])
    table = np.zeros((horizon + 1, len(who_is_alive(len(people)))), schedule_type())

    for state, alive in enumerate(who_is_alive(len(people))):
        joint, column = alive.sum() == 2, table[:, state]
        status, senior = rules.joint if joint else rules.single, rules.senior_deduction
        seniors = (ages[:, alive] >= rules.senior_age).sum(axis=1)
        column["brackets"] = index * np.array(status.brackets)
        column["gains_brackets"] = index * np.array(status.gains_brackets)
        column["deduction"] = index * (status.standard_deduction + seniors * status.senior_addition)
        column["seniors"] = seniors * (senior.first_year <= years) * (years <= senior.last_year)
        column["senior_phase_out"] = status.fixed.senior_phase_out
        column["benefit_thresholds"] = status.fixed.benefit_thresholds
        column["niit_threshold"] = status.fixed.niit_threshold
        column["tiers"] = index * np.array(medicare.joint if joint else medicare.single)
        frozen_for = np.clip(years, law().year, max(medicare.top_tier_fixed_through, law().year)) - law().year
        column["tiers"][:, -1] /= (1 + inflation) ** frozen_for
        column["on_medicare"] = (ages[:, alive] >= medicare.age).sum(axis=1)
        column["soon_on_medicare"] = (ages[:, alive] + MEDICARE_LAG >= medicare.age).sum(axis=1)
    for k, person in enumerate(people):
        due = ages[:, k] >= accounts.first_rmd_age(household.year - person.age)
        table["rmd_share"][..., k] = (due / accounts.rmd_divisors.at(ages[:, k]))[:, None]
        table["early"][..., k] = (ages[:, k] < accounts.penalty_until)[:, None]
    table["senior_deduction"] = rules.senior_deduction.amount
    table["senior_phase_out_rate"] = rules.senior_deduction.phase_out
    table["benefit_shares"] = rules.benefit_shares
    if tax:
        table["rate_rises"] = np.diff(rules.rates, prepend=0)
        table["gains_rates"] = rules.gains_rates
        table["niit_rate"] = rules.niit_rate
        table["state_rate"] = tax.state
        table["surcharge_rises"] = index * np.diff(medicare.surcharges, prepend=0)
        table["penalty"] = accounts.penalty
    return table

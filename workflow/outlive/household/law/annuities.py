"""How the law treats an annuity: what an IRA may put into it, and what part of it is free of tax."""

import numpy as np

from outlive.core.arrays import Array
from outlive.household.law.figures import law
from outlive.household.model.annuity import Contract
from outlive.household.schema.household import Household

MONTHLY = 11 / 24  #: the years of payments in the year of death


def _survival(age: int, years: int) -> Array:
    """By the regulations' table, for 1 to that many years. Nobody is taken to die before it starts."""
    table = law().annuities.survivors
    ages = age + np.arange(years + 1)
    alive = table.at(ages) * (ages < table.first_age + len(table.values))
    return alive[1:] / max(alive[0], 1e-300)


def multiple(*ages: int) -> float:
    """The expected years of payments while anyone lives: Table V for one age, and Table VI for two."""
    all_dead = np.prod([1 - _survival(age, 120) for age in ages], axis=0)
    return round(MONTHLY + float((1 - all_dead).sum()), 1)


def exclusion_ratio(household: Household, contract: Contract, payout: float) -> float:
    """The share of the first payment that is a return of the premium, if that was taxable money."""
    ages = [person.age + contract.start for person in household.people]
    own = multiple(ages[contract.owner])
    return min(1 / (payout * (own + contract.survivor * (multiple(*ages) - own))), 1.0)


def is_qlac(household: Household, contract: Contract, person: int) -> bool:
    """Whether it starts too late for that person's IRA to buy it as an ordinary annuity."""
    age = household.people[person].age
    latest = law().accounts.first_rmd_age(household.year - age) - age
    return contract.start > max(latest, contract.purchase)


def ira_limits(household: Household, contract: Contract, index: float) -> tuple[float, float]:
    """The most that each person's traditional account may pay for it.

    The other person's may help only if the annuity is the same whoever owns it.
    """
    rules, limits = law().annuities, [0.0, 0.0]
    for k, person in enumerate(household.people):
        if k != contract.owner and contract.survivor < 1:
            continue
        if not is_qlac(household, contract, k):
            limits[k] = np.inf
        elif person.age + contract.start <= rules.qlac_latest_start:
            limits[k] = 10_000 * np.floor(index * rules.qlac_limit / 10_000)
    return float(limits[0]), float(limits[1])

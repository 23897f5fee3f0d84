"""A household's Social Security benefits, year by year, in today's dollars.

A year of the plan runs from birthday to birthday. Arrays run over the plan's dates unless they say otherwise.
"""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.household.law import social_security as law
from outlive.household.law.figures import figure
from outlive.household.model.mortality import survival
from outlive.household.schema.people import Person

ClaimAges = tuple[float | None, ...]  #: There is one for each person, which is None if they have no benefit.


def claim_options(person: Person, year: int) -> tuple[float | None, ...]:
    """Return the ages at which the plan may have this person claim."""
    benefit = person.social_security
    if benefit is None:
        return (None,)
    if benefit.receiving is not None:
        return (benefit.claimed or min(law.full_retirement_age(year, person.age), person.age),)
    if isinstance(benefit.claim, int):
        return (benefit.claim,)
    return tuple(range(min(max(person.age, law.EARLIEST_CLAIM), law.LATEST_CLAIM), law.LATEST_CLAIM + 1))


@dataclass(frozen=True)
class Entitlement:
    """One person's record with Social Security, and the age at which they claim on it."""

    year: int
    ages: Array
    pia: float  #: The primary insurance amount, which is the benefit at full retirement age.
    claim_age: float
    receiving: bool  #: If so, the benefit is taken to include any spousal benefit that is already due.
    full_age: float
    withheld: Array  #: The most that the earnings test takes.

    @property
    def claim_date(self) -> float:
        date = float(self.claim_age - self.ages[0])
        return min(date, 0) if self.receiving else date

    def benefit_at(self, claim_age: Array | float) -> Array:
        return self.pia * law.retirement_factor(self.year, claim_age, self.full_age)

    def retirement_benefit(self) -> Array:
        """Return the person's own benefit, before the earnings test.

        From full retirement age on, the months that the test withheld count as unclaimed (20 CFR 404.412).
        """
        first, paid = self.benefit_at(self.claim_age), self.receiving | (self.ages >= self.claim_age)
        years_withheld = np.minimum(self.withheld[paid] / max(first, 1e-9), 1).sum()
        adjusted = self.benefit_at(self.claim_age + years_withheld)
        return paid * np.where(self.ages >= self.full_age, adjusted, first)

    def after_earnings_test(self, benefit: Array) -> Array:
        return np.maximum(benefit - self.withheld, 0)


def entitlement(person: Person, year: int, claim_age: float | None, withheld: Array) -> Entitlement | None:
    """Describe the person's benefit, given what the earnings test would withhold at a young age."""
    if (benefit := person.social_security) is None or claim_age is None:
        return None
    ages, full_age = person.age + np.arange(len(withheld)), law.full_retirement_age(year, person.age)
    pia = benefit.pia or (benefit.receiving or 0) / float(law.retirement_factor(year, claim_age, full_age))
    withheld = withheld * (ages + 1 <= full_age)
    return Entitlement(year, ages, pia, claim_age, benefit.receiving is not None, full_age, withheld)


def married_benefit(own: Entitlement, spouse: Entitlement | None) -> Array:
    """Return a person's benefit while any spouse lives.

    Once both have claimed, a spousal benefit tops it up toward half of the spouse's PIA (20 CFR 404.333).
    """
    benefit = own.retirement_benefit()
    if spouse and not (own.receiving and (spouse.receiving or spouse.claim_date < 0)):
        start = max(own.claim_age, own.ages[0] + spouse.claim_date)
        excess = np.maximum(figure("spousal_share", own.year) * spouse.pia - np.maximum(own.pia, benefit), 0)
        benefit += (own.ages >= np.floor(start)) * law.spousal_factor(own.year, start, own.full_age) * excess
    return own.after_earnings_test(benefit)


def survivor_benefit(deceased: Entitlement, date: Array, factor: Array) -> Array:
    """Return the benefit of a survivor with that factor, after a death in the middle of the year before.

    It includes the delayed retirement credits that the deceased had earned, and is limited if they had
    claimed early (20 CFR 404.338).
    """
    age, benefit = deceased.ages[date] - 0.5, deceased.retirement_benefit()[-1]
    had_claimed = deceased.receiving | (deceased.claim_age <= age)
    full = np.maximum(deceased.pia, np.where(had_claimed, benefit, deceased.benefit_at(age)))
    limit = max(benefit, figure("survivor_limit", deceased.year) * deceased.pia)
    limited = had_claimed & (deceased.claim_age < deceased.full_age)
    return np.minimum(full * factor, np.where(limited, limit, np.inf))


def widowed_benefit(own: Entitlement, deceased: Entitlement | None, discount: Array) -> Array:
    """Return a widowed person's benefit, by their first date alone and by date, (T, T + 1).

    They claim their own benefit as planned. They start the survivor's benefit at the age that gives the
    largest present value, where `discount` is the present value of a dollar at each date if they live.
    """
    first_dates, benefit = np.arange(1, len(own.ages)), own.retirement_benefit()
    if deceased is None:
        return np.tile(own.after_earnings_test(benefit), (len(first_dates), 1))
    full_age = law.full_retirement_age(own.year, own.ages[0], survivor=True)
    ages = np.arange(law.EARLIEST_SURVIVOR_CLAIM, np.ceil(full_age) + 1)
    starts = np.maximum(ages[:, None], own.ages[first_dates])
    amounts = survivor_benefit(deceased, first_dates, law.survivor_factor(own.year, starts, full_age))
    paid = own.after_earnings_test(np.maximum(benefit, amounts[..., None] * (own.ages >= starts[..., None])))
    return paid[(paid @ discount).argmax(axis=0), first_dates - 1]


def with_spouses(people: list[Entitlement | None]) -> list[tuple[Entitlement | None, Entitlement | None]]:
    return list(zip(people, people[::-1] if len(people) == 2 else [None], strict=True))


def household_benefits(people: list[Entitlement | None], mortality: list[Array], rate: float) -> Array:
    """Return the benefits by date and mortality scenario. The `rate` discounts a survivor's options."""
    dates, pairs = np.arange(max(map(len, mortality)) + 1), with_spouses(people)
    together = sum((married_benefit(own, spouse) for own, spouse in pairs if own), np.zeros(len(dates)))
    scenarios = [together[None]]
    for (own, spouse), q in zip(pairs, mortality, strict=True) if len(people) == 2 else []:
        discount = np.r_[survival(q), np.zeros(dates[-1] - len(q))] / (1 + rate) ** dates
        widowed = widowed_benefit(own, spouse, discount) if own else 0.0
        scenarios.append(np.where(dates >= dates[1:, None], widowed, together))
    return np.ascontiguousarray(np.vstack(scenarios).T)

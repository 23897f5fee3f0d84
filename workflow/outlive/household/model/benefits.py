"""Social Security: one's own, a spouse's and a survivor's benefits, in today's dollars.

Ages are in years, and a plan's year runs from birthday to birthday.
"""

from dataclasses import dataclass, replace

import numpy as np

from outlive.core.arrays import Array
from outlive.household.law.figures import law
from outlive.household.model.mortality import survival
from outlive.household.schema.people import EARLIEST_CLAIM, LATEST_CLAIM, Person

EARLIEST_SURVIVOR = 60
ClaimAges = tuple[float | None, ...]  #: each person's age at claiming; None for one with no benefit


def own_factor(age: Array | float, full_age: float) -> Array:
    """The benefit over the PIA, if claimed at that age."""
    early = 12 * np.maximum(full_age - age, 0)
    late = 12 * np.maximum(np.minimum(age, LATEST_CLAIM) - full_age, 0)
    return 1 - np.minimum(early, 36) * 5 / 900 - np.maximum(early - 36, 0) * 5 / 1200 + late * 2 / 300


def spouse_factor(age: float, full_age: float) -> float:
    early = 12 * max(full_age - age, 0)
    return 1 - min(early, 36) * 25 / 3600 - max(early - 36, 0) * 5 / 1200


def survivor_factor(age: Array, full_age: float) -> Array:
    return 1 - 0.285 * np.maximum(full_age - age, 0) / (full_age - EARLIEST_SURVIVOR)


def claim_options(person: Person, year: int) -> tuple[float | None, ...]:
    """The ages at which the person may be taken to claim."""
    benefit = person.social_security
    if benefit is None:
        return (None,)
    if benefit.receiving is not None:
        return (benefit.claimed or min(law().social_security.full_age(year - person.age), person.age),)
    if isinstance(benefit.claim, int):
        return (benefit.claim,)
    return tuple(range(min(max(person.age, EARLIEST_CLAIM), LATEST_CLAIM), LATEST_CLAIM + 1))


@dataclass(frozen=True)
class Record:
    """One person's entitlement. Arrays run over the plan's dates."""

    ages: Array
    pia: float
    claim: float
    receiving: bool  #: if so, the amount includes any spouse's benefit that is already due
    full_age: float
    survivor_full_age: float
    withheld: Array  #: the most that the earnings test takes

    @property
    def claim_date(self) -> float:
        date = float(self.claim - self.ages[0])
        return min(date, 0) if self.receiving else date

    @property
    def own(self) -> Array:
        """Before the earnings test. Months that it withholds count, from full age on, as not claimed."""
        first = self.pia * own_factor(self.claim, self.full_age)
        paid = self.ages >= self.claim if not self.receiving else np.full(len(self.ages), True)
        years_withheld = np.minimum(self.withheld[paid] / max(first, 1e-9), 1).sum()
        later = self.pia * own_factor(self.claim + years_withheld, self.full_age)
        return paid * np.where(self.ages >= self.full_age, later, first)

    def after_earnings_test(self, benefit: Array) -> Array:
        return np.maximum(benefit - self.withheld, 0)


def record(person: Person, year: int, claim: float | None, horizon: int) -> Record | None:
    benefit, rules = person.social_security, law().social_security
    if benefit is None or claim is None:
        return None
    ages, born = person.age + np.arange(horizon + 1), year - person.age
    full_age, withheld = rules.full_age(born), np.zeros(horizon + 1)
    if person.work:
        tested = (ages < person.work.until_age) & (ages + 1 <= full_age)
        withheld[tested] = max(person.work.earnings - rules.earnings_limit, 0) / 2
    found = Record(ages, benefit.pia or 0.0, claim, False, full_age, rules.full_age(born - 2), withheld)
    if benefit.receiving is None:
        return found
    return replace(found, pia=benefit.receiving / float(own_factor(claim, full_age)), receiving=True)


def beside(spouse: Record, worker: Record | None) -> Array:
    """What one person gets while the other lives: their own benefit, topped up once both have claimed."""
    own = spouse.own
    if worker is None or (spouse.receiving and (worker.receiving or worker.claim_date < 0)):
        return spouse.after_earnings_test(own)
    start = max(spouse.claim, spouse.ages[0] + worker.claim_date)
    excess = np.maximum(worker.pia / 2 - np.maximum(spouse.pia, own), 0)
    paid = spouse.ages >= np.floor(start)
    return spouse.after_earnings_test(own + paid * spouse_factor(start, spouse.full_age) * excess)


def survivor_benefit(deceased: Record, date: Array, factor: Array) -> Array:
    """For a death in the middle of the year before `date`, and a survivor with that factor."""
    age = deceased.ages[date] - 0.5
    had_claimed = deceased.receiving | (deceased.claim <= age)
    benefit = deceased.own[-1]
    full = np.maximum(
        deceased.pia, np.where(had_claimed, benefit, deceased.pia * own_factor(age, deceased.full_age))
    )
    capped = had_claimed & (deceased.claim < deceased.full_age)
    return np.minimum(full * factor, np.where(capped, max(benefit, 0.825 * deceased.pia), np.inf))


def alone(survivor: Record, deceased: Record | None, worth: Array) -> Array:
    """What a survivor gets, by first date alone and by date, (T, T + 1).

    They claim their own benefit as planned, and start the survivor's at the age that is worth most, where
    `worth` is what a dollar at each date is worth to them.
    """
    first_dates = np.arange(1, len(survivor.ages))
    if deceased is None:
        return np.tile(survivor.after_earnings_test(survivor.own), (len(first_dates), 1))
    ages = np.arange(EARLIEST_SURVIVOR, np.ceil(survivor.survivor_full_age) + 1)
    starts = np.maximum(ages[:, None], survivor.ages[first_dates])
    amounts = survivor_benefit(deceased, first_dates, survivor_factor(starts, survivor.survivor_full_age))
    paid = np.maximum(survivor.own, amounts[..., None] * (survivor.ages >= starts[..., None]))
    paid = survivor.after_earnings_test(paid)
    return paid[(paid @ worth).argmax(axis=0), first_dates - 1]


def couples(
    people: list[Person], year: int, claims: ClaimAges, horizon: int
) -> list[tuple[Record | None, Record | None]]:
    """Each person's record, with their spouse's."""
    records = [record(person, year, claim, horizon) for person, claim in zip(people, claims, strict=True)]
    return list(zip(records, records[::-1] if len(people) == 2 else [None], strict=True))


def benefits(people: list[Person], year: int, claims: ClaimAges, lives: list[Array], rate: float) -> Array:
    """The household's benefits by date and fate, (T + 1, fates). `rate` discounts a survivor's options."""
    horizon = max(map(len, lives))
    pairs = couples(people, year, claims, horizon)
    together = sum((beside(one, other) for one, other in pairs if one), np.zeros(horizon + 1))
    if len(people) == 1:
        return together[:, None]
    dates, rows = np.arange(horizon + 1), [together[None]]
    for (one, other), rates in zip(pairs, lives, strict=True):
        worth = np.r_[survival(rates), np.zeros(horizon - len(rates))] / (1 + rate) ** dates
        widowed = alone(one, other, worth) if one else 0.0
        rows.append(np.where(dates >= dates[1:, None], widowed, together))
    return np.ascontiguousarray(np.vstack(rows).T)

"""A household's Social Security, by year and by who has died, in today's dollars.

Dates are in months, as in `law.benefit_months`, unless they are called years.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import Record
from outlive.household.law import benefit_months as months
from outlive.household.law.benefit_months import NEVER, OWN, SPOUSAL, SURVIVOR, WITHHELD
from outlive.household.law.social_security import EARLIEST_SURVIVOR_CLAIM
from outlive.household.model.claimants import LATEST, ClaimAge, Claimant
from outlive.household.model.mortality import survival
from outlive.household.schema.social_security import SocialSecurity
from outlive.household.schema.values import years_of

ClaimKind = Literal["own", "spousal", "survivor"]
ClaimAges = tuple[ClaimAge, ...]  #: There is one for each person.


class Claim(NamedTuple):
    """A claim that pays something, as it turns out while everyone lives."""

    person: int
    kind: ClaimKind  #: It is spousal if they have no benefit of their own.
    age: float
    month: int
    chosen: bool  #: Whether the plan chose the age, or the household gave it.
    receiving: bool
    amounts: Array  #: The person's yearly rate of benefits, by month from then until any later claim.
    withheld: float  #: What the earnings test takes from them in that time.


@dataclass(frozen=True)
class Entitlements:
    claimants: list[Claimant | None]  #: By person. Two claimants are married to each other.
    law: Record
    horizon: int

    @property
    def options(self) -> list[tuple[ClaimAge, ...]]:
        return [one.options if one else (ClaimAge(),) for one in self.claimants]

    @cached_property
    def _known(self) -> dict[int, Claimant]:
        return {k: one for k, one in enumerate(self.claimants) if one}

    @cached_property
    def _years(self) -> int:
        """A year before the last of so many, everything has settled, so all later years are alike."""
        changes = [0]
        for one in self._known.values():
            changes += [(one.birth + max(LATEST, one.first_allowed)) // 12, *np.flatnonzero(one.pay)[-1:]]
            changes += [one.former_spouse_from // 12] if one.benefit.former_spouse else []
        return int(max(changes)) + 3

    @cached_property
    def _pia_and_excess(self) -> tuple[Array, Array]:
        pia, excess = np.zeros((2, 2, self._years))
        for k, one in self._known.items():
            years = np.minimum(np.arange(self._years), len(one.pay) - 1)
            pia[k], excess[k] = one.pia[years], one.excess_earnings[years]
        return pia, excess

    def _people(self, claims: ClaimAges) -> Array:
        people = np.zeros(2, months.CLAIMANT)
        for date in ("own_from", "spousal_from", "survivor_from", "widowed_from", "died"):
            people[date] = NEVER
        for k, one in self._known.items():
            me, (own, survivor) = people[k], claims[k]
            me.birth, me.full_age, me.survivor_full_age = one.birth, one.full_age, one.survivor_full_age
            me.claim_age = round(12 * (own or 0))
            me.own_from = min(me.birth + me.claim_age, 0 if one.receiving else NEVER)
            me.survivor_from = one.birth + round(12 * survivor) if survivor else NEVER
            me.survivor_amount, me.survivor_limit = one.left_by_late_spouse
            me.survivor_paid = one.survivor_paid
            me.former_spouse_pia = one.benefit.former_spouse.pia / 12 if one.benefit.former_spouse else 0
            late = one.benefit.survivor
            me.withheld[OWN] = one.benefit.months_withheld
            me.withheld[SPOUSAL] = one.benefit.spousal_months_withheld
            me.withheld[SURVIVOR] = late.months_withheld if late else 0
        for k, one in self._known.items():
            spouse = self._known.get(1 - k)
            available = people[1 - k].own_from if spouse else one.former_spouse_from
            included = one.receiving and (spouse.receiving or available < 0 if spouse else available <= 0)
            if one.receiving and one.benefit.includes_spousal is not None:
                included = one.benefit.includes_spousal
            people[k].spousal_from = NEVER if included else max(people[k].own_from, available)
        return people

    def _monthly(self, people: Array) -> Array:
        return months.monthly_benefits(self.law, people, *self._pia_and_excess)[0]

    def after_a_year(self, claims: ClaimAges) -> dict[int, SocialSecurity]:
        """Return each claimant's keys with all that the first year settles, apart from the claims."""
        people, found = self._people(claims), {}
        first_year = (np.ascontiguousarray(by_year[:, :1]) for by_year in self._pia_and_excess)
        withheld = months.monthly_benefits(self.law, people, *first_year)[1].astype(int).tolist()
        for k, one in self._known.items():
            keys: dict[str, object] = {
                key: withheld[k][benefit]
                for key, benefit in (("months_withheld", OWN), ("spousal_months_withheld", SPOUSAL))
                if withheld[k][benefit]
            }
            if one.receiving and people[k].spousal_from < NEVER:
                keys["includes_spousal"] = False
            if one.benefit.survivor and withheld[k][SURVIVOR]:
                keys["survivor"] = one.benefit.survivor.model_copy(
                    update={"months_withheld": withheld[k][SURVIVOR]}
                )
            if one.benefit.record:
                earnings = one.earnings | {one.year: max(one.earnings.get(one.year, 0), one.pay[0])}
                keys |= {"statement": None, "earnings": {year: round(pay) for year, pay in earnings.items()}}
            if one.benefit.receiving is not None and -one.birth < one.full_age:
                # Without it, the age at the claim would be taken to be today's, and so would creep up.
                age = one.person.age if one.person.receives_as_survivor else years_of(one.claimed)
                keys["claimed"] = one.benefit.claimed or age
            found[k] = one.benefit.model_copy(update=keys)
        return found

    def _yearly(self, people: Array) -> Array:
        """Return what the household is paid in each year of the plan."""
        due = self._monthly(people).reshape(self._years, -1, WITHHELD + 1).sum(axis=1)
        paid = due[:, :WITHHELD].sum(axis=1) - due[:, WITHHELD]
        return paid[np.minimum(np.arange(self.horizon + 1), self._years - 1)]

    def _widowed(self, claims: ClaimAges, k: int, first_year: int, discount: Array) -> Array:
        """Return person k's benefits if the other dies in the middle of the year before `first_year`.

        They make the claims that are still open in the way that gives the largest present value, where
        `discount` is the present value of a dollar in each year if they live.
        """
        people, one, date = self._people(claims), self._known.get(k), 12 * first_year
        people[1 - k].died = date - 6
        if not one or 1 - k not in self._known:
            return self._yearly(people)
        me, options = people[k], []
        own_ages = [me.claim_age]
        if one.claim_is_open and me.own_from >= date:
            own_ages += [min(one.own_ages(date)), max(one.own_ages(date))]
        for own, survivor in product(dict.fromkeys(own_ages), sorted(one.survivor_ages(date))):
            me.own_from += own - me.claim_age
            me.claim_age, me.widowed_from = own, me.birth + survivor
            options.append(self._yearly(people))
        return max(options, key=lambda paid: paid[first_year:] @ discount[first_year:])

    def by_scenario(self, claims: ClaimAges, mortality: list[Array], rate: float) -> Array:
        """Return the benefits by year and mortality scenario. The `rate` discounts a survivor's options."""
        years = np.arange(self.horizon + 1)
        if not self._known:
            return np.zeros((len(years), 1 + 2 * self.horizon * (len(mortality) - 1)))
        together = self._yearly(self._people(claims))
        scenarios = [together]
        # Before anyone may claim, and after all has settled, the date of a death changes no amount.
        eldest = min(one.birth for one in self._known.values())
        alike = np.clip(years[1:], eldest // 12 + EARLIEST_SURVIVOR_CLAIM, self._years - 1).tolist()
        for k, q in enumerate(mortality) if len(mortality) == 2 else []:
            discount = np.r_[survival(q), np.zeros(self.horizon - len(q))] / (1 + rate) ** years
            widowed = {first: self._widowed(claims, k, first, discount) for first in set(alike)}
            scenarios += [np.where(years >= t, widowed[first], together) for t, first in enumerate(alike, 1)]
        return np.column_stack(scenarios)

    def last_claim(self, claims: ClaimAges) -> int:
        """Return the first year in which every claim has been made."""
        dates = [one.birth + 12 * age for k, one in self._known.items() for age in claims[k] if age]
        return int(np.ceil(round(max(dates, default=0)) / 12))

    def claims_made(self, claims: ClaimAges) -> list[Claim]:
        """List the claims by person and date. One that could pay nothing yet waits until it can."""
        people, found = self._people(claims), []
        monthly = self._monthly(people) if self._known else np.empty(0)
        for k, one in self._known.items():
            me, due = people[k], monthly[:, k]
            starts: dict[ClaimKind, float] = {}
            if (((due[:, OWN] + due[:, SPOUSAL]) > 0) & (due[:, SURVIVOR] == 0)).any() or one.receiving:
                own = one.receiving or one.pia[-1] > 0
                starts["own" if own else "spousal"] = me.birth + me.claim_age if own else me.spousal_from
            if due[:, SURVIVOR].any() and claims[k].survivor:
                starts["survivor"] = me.survivor_from
            for kind, start in sorted(starts.items(), key=lambda item: item[1]):
                receiving = one.receiving and kind == "own"
                first = 0 if receiving else int(max(start, 0))
                span = due[first : int(min((end for end in starts.values() if end > first), default=NEVER))]
                late = one.benefit.survivor
                chosen = (
                    late is not None and late.claim in (None, "best")
                    if kind == "survivor"
                    else one.claim_is_open
                )
                amounts, withheld = 12 * span[:, :WITHHELD].sum(axis=1), float(span[:, WITHHELD].sum())
                age = years_of(int(start - me.birth))
                record = late if kind == "survivor" else one.benefit
                started = bool(record and record.started and start < 12)
                found.append(Claim(k, kind, age, int(start), chosen, receiving or started, amounts, withheld))
        return found

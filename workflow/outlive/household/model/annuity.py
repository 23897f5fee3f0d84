"""The annuity on offer: what it pays, alive and after death, per dollar of premium.

A year's payments are counted at its start, as its spending is.
"""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.household.model.mortality import owner_share, who_is_alive
from outlive.household.schema.annuity import AnnuityTerms
from outlive.household.schema.household import Household


@dataclass(frozen=True)
class Contract:
    """The terms, settled for one household."""

    terms: AnnuityTerms
    people: int
    owner: int
    purchase: int  #: the year in which it is bought
    start: int  #: the first year with payments
    survivor: float  #: the share that goes on after the owner's death
    interest: float  #: after inflation, if the annuity is indexed

    def amounts(self, years: Array) -> Array:
        """Each year's full payment, over the first."""
        return np.where(years >= self.start, (1 + self.terms.increase) ** (years - self.start), 0.0)

    def certain(self, years: Array) -> Array:
        """Whether each year is paid whoever lives."""
        return (years >= self.start) & (years < self.start + self.terms.guaranteed_years)

    def _unrefunded(self, payout: float, horizon: int) -> Array:
        """What is left of the premium before each date's payment."""
        paid = payout * self.amounts(np.arange(horizon + 1))
        return np.maximum(1 - (np.cumsum(paid) - paid), 0)

    def payments(self, payout: float, horizon: int) -> Array:
        """By date and state, (T + 1, states)."""
        t = np.arange(horizon + 1)
        full = payout * self.amounts(t)
        shares = np.where(self.certain(t)[:, None], 1.0, owner_share(self.people, self.owner, self.survivor))
        result = full[:, None] * shares
        if self.terms.cash_refund and not self.survivor:  # the widowed get the refund by instalments
            widowed = ~who_is_alive(self.people)[:, self.owner]
            result[:, widowed] = np.minimum(full, self._unrefunded(payout, horizon))[:, None]
        return result

    def death_benefit(self, payout: float, horizon: int) -> Array:
        """What joins the estate if the last death falls in the year before each date, (T + 1,)."""
        if self.terms.cash_refund:
            return self._unrefunded(payout, horizon)
        years = np.arange(self.start + self.terms.guaranteed_years)
        ahead = years - np.arange(horizon + 1)[:, None]
        worth = np.where(ahead >= 0, (1 + self.interest) ** -ahead, 0.0)
        return worth @ (payout * self.amounts(years))


def settle(household: Household, terms: AnnuityTerms, nominal_yield: float, real_yield: float) -> Contract:
    people, owner = len(household.people), household.person(terms.owner)
    survivor = 0.0
    if people == 2 and terms.joint is not False:
        survivor = 1.0 if terms.survivor is None else terms.survivor
    given, usual = (terms.real_interest, real_yield) if terms.indexed else (terms.interest, nominal_yield)
    purchase = max((terms.buy_at or 0) - household.people[owner].age, 0)
    start = max((terms.from_age or 0) - household.people[owner].age, purchase)
    return Contract(terms, people, owner, purchase, start, survivor, usual if given is None else given)

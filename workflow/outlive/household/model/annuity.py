"""An annuity on offer: what it pays for each dollar of premium, in life and after death, and how it is taxed.

A year's payments are counted at its start, as its spending is.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outlive.core.arrays import Array
from outlive.household.law.annuities import expected_return_multiple, ira_premium_limit, is_qlac
from outlive.household.model.mortality import owner_share, who_is_alive
from outlive.household.schema.annuity import AnnuityTerms


@dataclass(frozen=True)
class Offer:
    """An annuity's terms, settled for one household. Dates are counted in years from now."""

    terms: AnnuityTerms
    year: int
    inflation: float
    ages: list[int]
    horizon: int
    owner: int
    purchase: int
    start: int  #: The first date with payments.
    survivor: float  #: The share of the payments that goes on after the owner's death.
    interest: float  #: The rate at which it is priced, which is a real rate if the annuity is indexed.
    variant: bool  #: Whether this is the plan's own variation on the terms that the household gave.
    payout: float = 0.0  #: The first year's payments, over the premium.
    estimate: float = 0.0  #: The payout that the life table and the interest rate imply.

    @property
    def quoted(self) -> bool:
        return self.terms.payout is not None

    @property
    def deferred(self) -> bool:
        return self.start > self.purchase

    def owner_age(self, date: int) -> int:
        return self.ages[self.owner] + date

    def amounts(self, dates: Array) -> Array:
        """Return each year's full payment, as a multiple of the first."""
        return np.where(dates >= self.start, (1 + self.terms.increase) ** (dates - self.start), 0.0)

    def guaranteed(self, dates: Array) -> Array:
        return (dates >= self.start) & (dates < self.start + self.terms.guaranteed_years)

    def _unrefunded(self) -> Array:
        """Return what is left of the premium before each date's payment."""
        paid = self.payout * self.amounts(np.arange(self.horizon + 1))
        return np.maximum(1 - (np.cumsum(paid) - paid), 0)

    @cached_property
    def payments(self) -> Array:
        """The payments are by date and life state. A widowed spouse gets any refund in installments."""
        dates, shares = np.arange(self.horizon + 1), owner_share(len(self.ages), self.owner, self.survivor)
        full = self.payout * self.amounts(dates)
        result = full[:, None] * np.where(self.guaranteed(dates)[:, None], 1.0, shares)
        if self.terms.cash_refund and not self.survivor:
            widowed = ~who_is_alive(len(self.ages))[:, self.owner]
            result[:, widowed] = np.minimum(full, self._unrefunded())[:, None]
        return result

    @cached_property
    def death_benefit(self) -> Array:
        """This joins the estate if the last death falls in the year before each date, (T + 1,)."""
        if self.terms.cash_refund:
            return self._unrefunded()
        dates = np.arange(self.start + self.terms.guaranteed_years)
        ahead = dates - np.arange(self.horizon + 1)[:, None]
        return np.where(ahead >= 0, (1 + self.interest) ** -ahead, 0.0) @ (self.payout * self.amounts(dates))

    @cached_property
    def exclusion_ratio(self) -> float:
        """This share of the first payment is free of tax, if taxed money bought it (26 CFR 1.72-5)."""
        own = expected_return_multiple(self.year, self.owner_age(self.start))
        joint = expected_return_multiple(self.year, *(age + self.start for age in self.ages))
        return min(1 / (self.payout * (own + self.survivor * (joint - own))), 1.0)

    @cached_property
    def qlac(self) -> list[bool]:
        """This says of each person whether their IRA could hold the annuity only as a QLAC."""
        return [is_qlac(self.year, age, self.purchase, self.start) for age in self.ages]

    @cached_property
    def ira_limits(self) -> tuple[float, float]:
        """Each person's IRA may pay this much. A spouse's may only if it makes no difference who owns it."""
        limits = [0.0, 0.0]
        for k, age in enumerate(self.ages):
            if k == self.owner or self.survivor == 1:
                limits[k] = ira_premium_limit(self.year, self.inflation, age, self.purchase, self.start)
        return limits[0], limits[1]

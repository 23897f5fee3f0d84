"""The annuity on offer: its payments, and its price where the household has no quote."""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import InputError
from outlive.household.lives import owner_share, scaled, state_chances, transitions
from outlive.household.settings import Household


@dataclass(frozen=True)
class Offer:
    payout: float  #: the first year's payment per dollar of premium
    estimate: float  #: the payout that the life table and the interest rate imply
    quoted: bool
    start: int  #: the date of the first payment
    survivor: float  #: the share that goes on after the owner's death
    pattern: Array  #: each date's and state's payment, over the first, (T + 1, states)


def annuity_offer(household: Household, mortalities: list[Array], horizon: int) -> Offer:
    """Payments come at the start of each year. `mortalities` are before any health multiplier."""
    terms, people = household.annuity, len(household.people)
    owner = household.person(terms.owner)
    start = max((terms.from_age or 0) - household.people[owner].age, 0)
    joint = people == 2 and terms.joint is not False
    survivor = (1.0 if terms.survivor is None else terms.survivor) if joint else 0.0
    t = np.arange(horizon + 1)
    pattern = np.outer(
        (t >= start) * (1 + terms.increase) ** (t - start), owner_share(people, owner, survivor)
    )

    buyers = state_chances(transitions([scaled(rates, terms.buyer_mortality) for rates in mortalities]))
    interest = terms.real_interest if terms.indexed else terms.interest
    price = float((1 + interest) ** -t @ (buyers * pattern).sum(axis=1))
    if price < 1e-6:
        raise InputError(f"annuity.from_age: next to nobody lives to {terms.from_age}. Choose an earlier age")
    estimate = (1 - terms.load) / price
    return Offer(terms.payout or estimate, estimate, terms.payout is not None, start, survivor, pattern)

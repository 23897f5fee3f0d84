"""An annuity's payout where the household has no quote, found as an insurer would."""

from dataclasses import replace

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import error_at
from outlive.household.model.annuity import Contract
from outlive.household.model.mortality import projected, shipped_column, survival, with_multiplier
from outlive.household.schema.household import Household
from outlive.household.shipped import ANNUITANTS

ANNUITANTS_YEAR = 2012


def annuitant_mortality(sex: str, age: int, year: int) -> Array:
    """q by the 2012 Individual Annuity Mortality table, projected by its scale G2. It ends at 120."""
    rates = np.r_[shipped_column(ANNUITANTS, sex, age)[:-1], 1.0]
    return projected(rates, shipped_column(ANNUITANTS, f"{sex}_improvement", age), year - ANNUITANTS_YEAR)


def estimate_payout(household: Household, contract: Contract, tables: list[Array]) -> float:
    """On annuitants' lives, paid monthly in arrears; or with `buyer_mortality`, on the people's own period
    `tables`, paid yearly in advance."""
    terms, wait = contract.terms, contract.purchase
    contract = replace(contract, purchase=0, start=contract.start - wait)
    longest = contract.start + terms.guaranteed_years + 131
    if terms.buyer_mortality is None:
        lives = [
            annuitant_mortality(one.sex, one.age + wait, household.year + wait) for one in household.people
        ]
        years, share = np.arange(12 * longest) // 12, 1 / 12
        times = np.arange(1, 12 * longest + 1) / 12
    else:
        lives = [with_multiplier(rates[wait:], terms.buyer_mortality) for rates in tables]
        years, share = np.arange(longest), 1.0
        times = years.astype(float)

    alive = [np.interp(times, np.arange(len(rates) + 1), survival(rates)) for rates in lives]
    owner = alive.pop(contract.owner)
    covered = owner + contract.survivor * alive[0] * (1 - owner) if alive else owner
    amounts, discount = share * contract.amounts(years), (1 + contract.interest) ** -times
    price = float(discount @ (amounts * np.where(contract.certain(years), 1, covered)))
    if price < 1e-6:
        reason = f"next to nobody lives to {terms.from_age}. Choose an earlier age"
        raise error_at((*household.key_of(terms), "from_age"), reason)
    if not terms.cash_refund:
        return (1 - terms.load) / price

    from scipy.optimize import brentq

    deaths, paid_before = -np.diff(covered, prepend=1.0), np.cumsum(amounts) - amounts

    def excess_cost(payout: float) -> float:
        refunds = (discount * deaths) @ np.maximum(1 - payout * paid_before, 0)
        return float(payout * price + refunds - (1 - terms.load))

    if excess_cost(0.0) >= -1e-9:
        raise error_at(
            (*household.key_of(terms), "cash_refund"),
            "at this interest and load, the refund alone would cost the whole premium."
            " Raise `interest`, or lower `load`",
        )
    return float(brentq(excess_cost, 0.0, 1.001 / price))

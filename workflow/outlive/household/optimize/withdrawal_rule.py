"""A rule for withdrawals: a ceiling on taxable income for each phase of life, and an order of accounts."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.household.engine.tax_steps import Ceilings
from outlive.household.engine.withdrawals import (
    FROM_PLANNED,
    FROM_ROTH,
    FROM_TAXABLE,
    FROM_TRADITIONAL,
    Order,
)
from outlive.household.law.figures import figure
from outlive.household.law.medicare import IRMAA_LOOKBACK
from outlive.household.law.tax_year import rmd_age
from outlive.household.model.benefits import ClaimAges
from outlive.household.model.build import Model
from outlive.household.model.mortality import ALL_ALIVE

#: Ceilings are counted in tax brackets: 0 uses up the deductions, and 1.5 fills the first bracket and half of
#: the second. The first stands for no ceiling, so that nothing but the RMD is drawn unless it is needed.
CEILINGS = (-1, 0, 0.5, 1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.25, 3.5, 3.75, 4, 5, 6)
ZERO_GAINS_RATE = len(CEILINGS)  #: One more ceiling fills the 0% bracket for gains, with the gains counted.
ORDERS: tuple[Order, ...] = (
    (FROM_TAXABLE, FROM_PLANNED, FROM_TRADITIONAL, FROM_ROTH),
    (FROM_TAXABLE, FROM_PLANNED, FROM_ROTH, FROM_TRADITIONAL),
    (FROM_PLANNED, FROM_TAXABLE, FROM_ROTH, FROM_TRADITIONAL),
    (FROM_PLANNED, FROM_ROTH, FROM_TAXABLE, FROM_TRADITIONAL),
)
PHASES = 5


class WithdrawalRule(NamedTuple):
    ceilings: tuple[int, ...] = (0,) * PHASES  #: For each phase, an index into CEILINGS, or ZERO_GAINS_RATE.
    order: Order = ORDERS[0]


TAXABLE_FIRST = WithdrawalRule()  #: This is the conventional order, with Roth last and no conversions.


def last_claim(model: Model, claims: ClaimAges) -> int:
    """Return the date from which all Social Security is paid."""
    entered = np.sum(model.budget.social_security, axis=0)[:, ALL_ALIVE] > 0
    return max(model.entitlements.last_claim(claims), int(entered.argmax()))


def phases(model: Model, claims: ClaimAges) -> Array:
    """Return each date's phase, which is how many of four turning points have passed.

    One is the last claim of Social Security. The others are ages of the owner of the larger traditional
    account: the end of the early withdrawal penalty, the first income that sets IRMAA, and the first RMD.
    """
    household, year = model.household, model.household.year
    age = household.ages[int(np.argmax(household.balances("traditional")))]
    ages = (
        figure("early_distribution_age", year),
        figure("medicare_age", year) - IRMAA_LOOKBACK,
        rmd_age(year, age),
    )
    turns = [last_claim(model, claims), *(turn - age for turn in ages)]
    return (np.arange(model.horizon + 1)[:, None] >= turns).sum(axis=1)


def ceilings_of(model: Model, claims: ClaimAges, rule: WithdrawalRule) -> Ceilings:
    """Put the rule in today's dollars. A survivor fills the same brackets, which are then narrower."""
    by_life_state = [
        [*np.interp(CEILINGS, range(len(law.brackets)), law.brackets, left=-1), law.gains_brackets[0]]
        for law in model.law[0]
    ]
    chosen = np.take(rule.ceilings, phases(model, claims))
    return Ceilings(np.column_stack(by_life_state)[chosen], chosen == ZERO_GAINS_RATE, rule.order)

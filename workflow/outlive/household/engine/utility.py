"""Preferences: constant relative risk aversion (CRRA) utility of spending and of a bequest.

Utility is measured in dollars of target spending, and is not discounted. docs/method.md has the equations.
"""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import compiled, step

BEQUEST_YEARS = 10  #: The utility of a bequest is shifted by this many years of spending, to allow for none.


class Preferences(NamedTuple):
    risk_aversion: float
    shortfall_penalty: float  #: Marginal utility jumps by this factor just below the essential spending.
    bequest_weight: float  #: The marginal utility of the first dollar of estate.
    first_target: float  #: The household's target spending in its first year.
    medicaid_aversion: float = 0.0  #: The utility that is lost for each dollar of care that Medicaid pays.


@step
def _powered(ratio: float, exponent: float) -> float:
    """Return ratio**exponent. The default risk aversion needs a square, which is many times faster."""
    return ratio * ratio if exponent == 2 else ratio**exponent


@step
def spending_utility(spent: float, target: float, essential: float, preferences: Preferences) -> float:
    """Return the utility of a year's spending, which is 0 at the target and stays there above it.

    Marginal utility is (spent / target)^−γ from the essential up, and constant below the essential.
    """
    if spent >= target:
        return 0.0
    ratio, exponent = target / max(spent, essential) if target > 0 else 1.0, preferences.risk_aversion - 1
    powered = _powered(ratio, exponent)
    crra = target / exponent * (1 - powered) if exponent else -target * np.log(ratio)
    return crra - preferences.shortfall_penalty * powered * ratio * max(essential - spent, 0.0)


@step
def bequest_utility(estate: float, preferences: Preferences) -> float:
    """Return the utility of an estate, whose marginal utility is the weight times (1 + estate / shift)^−γ.

    An estate below zero stands for care that Medicaid paid for.
    """
    shift, exponent = BEQUEST_YEARS * preferences.first_target, preferences.risk_aversion - 1
    ratio = shift / (shift + max(estate, 0.0))
    crra = _powered(ratio, exponent) / exponent if exponent else np.log(ratio)
    return preferences.medicaid_aversion * min(estate, 0.0) - preferences.bequest_weight * shift * crra


@compiled
def present_value(amounts: Array, transition: Array, rate: float) -> Array:
    """Return the expected present value of each date's amount and those after it, (T + 1, life states)."""
    values = amounts.copy()
    for t in range(len(transition) - 1, -1, -1):
        for state in range(amounts.shape[1]):
            for later in range(amounts.shape[1]):
                values[t, state] += transition[t, state, later] * values[t + 1, later] / (1 + rate)
    return values

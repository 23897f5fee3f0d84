"""What spending and an estate are worth, in dollars of wanted spending. Both are at most 0."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import compiled, step

#: An estate of this many years' spending makes its next dollar worth an eighth of its first.
ESTATE_YEARS = 10


class Preferences(NamedTuple):
    shortfall_penalty: (
        float  #: how many times more a dollar is worth just below the essential than just above it
    )
    legacy: float  #: the worth of the first dollar of estate
    spending: float  #: what the household wants in its first year


@step
def spending_utility(spent: float, target: float, essential: float, shortfall_penalty: float) -> float:
    """A dollar is worth (spent / wanted)⁻³ from the essential up to what is wanted."""
    if spent >= target:
        return 0.0
    ratio = target / max(spent, essential) if target > 0 else 1.0
    return target / 2 * (1 - ratio * ratio) - shortfall_penalty * ratio * ratio * ratio * max(
        essential - spent, 0.0
    )


@step
def bequest_utility(estate: float, preferences: Preferences) -> float:
    """A dollar is worth legacy × (1 + estate / 10 L)⁻³."""
    scale = ESTATE_YEARS * preferences.spending
    share = scale / (scale + estate)
    return -preferences.legacy * scale / 2 * share * share


@compiled
def present_value(amounts: Array, transition: Array, rate: float) -> Array:
    """Of each date's amount and those after it, while anyone lives, (T + 1, states)."""
    worth = np.zeros(amounts.shape)
    worth[-1] = amounts[-1]
    for t in range(len(transition) - 1, -1, -1):
        for state in range(amounts.shape[1]):
            worth[t, state] = amounts[t, state]
            for later in range(amounts.shape[1]):
                worth[t, state] += transition[t, state, later] * worth[t + 1, later] / (1 + rate)
    return worth

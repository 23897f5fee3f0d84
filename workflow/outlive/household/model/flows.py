"""Amounts by date and life state, of which some follow prices and some are fixed in dollars."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.household.schema.cash_flows import Recurring


class Flow(NamedTuple):
    """Amounts by date and life state, (T + 1, life states), with real and nominal dollars kept apart."""

    real: Array
    nominal: Array

    def at(self, prices: Array) -> Array:
        """Return the total in today's dollars, given the price level at each date."""
        return self.real + self.nominal / prices[:, None]

    def plus(self, other: "Flow") -> "Flow":
        return Flow(self.real + other.real, self.nominal + other.nominal)

    def times(self, factors: Array | float) -> "Flow":
        return Flow(self.real * factors, self.nominal * factors)


def recurring(item: Recurring, ages: Array, shares: Array) -> Flow:
    """The `ages` are its owner's by date. The `shares` are by life state, or by date and life state."""
    paid = (ages >= (item.from_age or 0)) & (ages < (item.until_age or np.inf))
    rise = (1 + (item.increase or 0.0)) ** (ages - max(item.from_age or 0, ages[0]))
    amounts = (item.amount * paid * rise)[:, None] * shares
    return Flow(amounts, 0 * amounts) if item.follows_prices else Flow(0 * amounts, amounts)

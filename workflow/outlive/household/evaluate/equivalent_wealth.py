"""A plan's value in dollars: the savings with which a plan without an annuity would be as good."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.household.evaluate.metrics import expected_utility
from outlive.household.model.scenarios import Lifetimes
from outlive.household.optimize.strategy import Strategy

MORE = np.array([-0.5, -0.25, -0.1, -0.03, 0, 0.03, 0.1, 0.25, 0.5, 1])  #: savings tried, over the stake


@dataclass(frozen=True)
class EquivalentWealth:
    more_savings: Array
    values: Array

    def dollars(self, value: float) -> float | None:
        """The change in savings that gives this value. None if it is beyond those tried."""
        if np.ptp(self.values) <= 1e-9 or not self.values[0] <= value <= self.values[-1]:
            return 0.0 if abs(value - self.values[-1]) <= 1e-9 else None
        losses = -np.log(np.maximum(-np.r_[value, self.values], 1e-9))  # nearly straight in the savings
        return float(np.interp(losses[0], losses[1:], self.more_savings))

    def lead(self, value: float, other: float) -> float | None:
        """Of one value over another, in dollars. None if either is beyond those tried."""
        ours, theirs = self.dollars(value), self.dollars(other)
        return None if ours is None or theirs is None else ours - theirs


def equivalent_wealth(
    plain: Strategy, stake: float, lifetimes: Lifetimes, pool: Executor
) -> EquivalentWealth:
    savings = np.unique(np.maximum(plain.cash.savings + stake * MORE, 0)).tolist()
    values = list(pool.map(lambda amount: expected_utility(plain.with_savings(amount), lifetimes), savings))
    return EquivalentWealth(np.array(savings) - plain.cash.savings, np.maximum.accumulate(values))

"""Put a plan's utility in dollars, as the change in savings that would make a reference plan just as good."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.household.evaluate.metrics import Metrics
from outlive.household.model.scenarios import Lifetimes
from outlive.household.optimize.strategy import Choice, Strategy

#: The savings are changed by these shares of the stake.
CHANGES = np.array([-0.5, -0.25, -0.1, -0.03, 0, 0.03, 0.1, 0.2, 0.33, 0.5, 0.7, 1])


@dataclass(frozen=True)
class Outcome:
    """How one plan fares."""

    choice: Choice
    metrics: Metrics
    equivalent_wealth: float | None  #: This is None if it is beyond the changes that were tried.

    def gain_over(self, other: "Outcome") -> float:
        """Return the difference in equivalent wealth, which is infinite if either is beyond those tried."""
        if self.equivalent_wealth is None or other.equivalent_wealth is None:
            return np.inf if self.metrics.utility > other.metrics.utility else -np.inf
        return self.equivalent_wealth - other.equivalent_wealth


@dataclass(frozen=True)
class WealthScale:
    """The utility of the reference plan, after each of several changes in the savings."""

    changes: Array
    utilities: Array

    def outcome(self, choice: Choice, metrics: Metrics) -> Outcome:
        utility, known = metrics.utility, self.utilities
        if np.ptp(known) <= 1e-9 or not known[0] <= utility <= known[-1]:
            return Outcome(choice, metrics, 0.0 if abs(utility - known[-1]) <= 1e-9 else None)
        straight = np.r_[utility, known]
        if known[-1] <= 0:  # The logarithm of a CRRA utility below zero is nearly linear in the savings.
            straight = -np.log(np.maximum(-straight, 1e-9))
        return Outcome(choice, metrics, float(np.interp(straight[0], straight[1:], self.changes)))


def wealth_scale(reference: Strategy, stake: float, lifetimes: Lifetimes, pool: Executor) -> WealthScale:
    savings = np.unique(np.maximum(reference.cash.savings + stake * CHANGES, 0))
    utilities = pool.map(
        lambda amount: reference.with_savings(amount).expected_utility(lifetimes), savings.tolist()
    )
    return WealthScale(savings - reference.cash.savings, np.maximum.accumulate(list(utilities)))

"""Put a plan's utility in dollars, as the change in savings that would make a reference plan just as good."""

from functools import cache

import numpy as np

from outlive.household.model.scenarios import Lifetimes
from outlive.household.optimize.strategy import Strategy

#: The savings are changed by these shares of the stake.
GAINS, LOSSES = (0.03, 0.1, 0.2, 0.33, 0.5, 0.7, 1), (-0.03, -0.1, -0.25, -0.5)


class WealthScale:
    """It simulates the reference plan with other savings, as far as it is asked to look."""

    def __init__(self, reference: Strategy, stake: float, lifetimes: Lifetimes) -> None:
        self.reference = reference
        self.stake = stake
        self.lifetimes = lifetimes
        self.utility_with = cache(self._utility_with)

    def _utility_with(self, change: float) -> float:
        savings = self.reference.cash.savings + change
        return self.reference.with_savings(savings).expected_utility(self.lifetimes)

    def equivalent_wealth(self, utility: float) -> float | None:
        """Return the change in savings that gives this utility, or None if it is beyond those tried."""
        near, gap = 0.0, utility - self.utility_with(0.0)
        if abs(gap) <= 1e-9:
            return 0.0
        for share in GAINS if gap > 0 else LOSSES:
            far = max(share * self.stake, -self.reference.cash.savings)
            if (self.utility_with(far) - utility) * gap >= 0:
                values = np.array([utility, self.utility_with(near), self.utility_with(far)])
                if values.max() < 0:  # The logarithm of a CRRA utility is nearly linear in the savings.
                    values = np.log(-values)
                return float(near + (far - near) * (values[0] - values[1]) / (values[2] - values[1]))
            near = far
        return None

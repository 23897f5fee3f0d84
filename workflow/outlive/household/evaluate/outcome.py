"""How one plan fares, in its metrics and in equivalent wealth."""

from dataclasses import dataclass

import numpy as np

from outlive.household.evaluate.metrics import Metrics
from outlive.household.optimize.strategy import Choice
from outlive.household.optimize.wealth_scale import WealthScale


@dataclass(frozen=True)
class Outcome:
    choice: Choice
    metrics: Metrics
    equivalent_wealth: float | None  #: This is None if it is beyond the changes that were tried.

    def gain_over(self, other: "Outcome") -> float:
        """Return the difference in equivalent wealth, which is infinite if either is beyond those tried."""
        if self.equivalent_wealth is None or other.equivalent_wealth is None:
            return np.inf if self.metrics.utility > other.metrics.utility else -np.inf
        return self.equivalent_wealth - other.equivalent_wealth


def outcome_on(scale: WealthScale, choice: Choice, metrics: Metrics) -> Outcome:
    return Outcome(choice, metrics, scale.equivalent_wealth(metrics.utility))

"""How one plan fares, in its metrics and in equivalent wealth."""

from dataclasses import dataclass

import numpy as np

from outlive.household.evaluate.metrics import Metrics
from outlive.household.model.benefits import Claim
from outlive.household.model.build import Model
from outlive.household.optimize.strategy import Choice
from outlive.household.optimize.wealth_scale import WealthScale


@dataclass(frozen=True, eq=False)
class Outcome:
    choice: Choice
    claims: list[Claim]
    metrics: Metrics
    equivalent_wealth: float | None  #: This is None if it is beyond the changes that were tried.

    def gain_over(self, other: "Outcome") -> float:
        """Return the difference in equivalent wealth, which is infinite if either is beyond those tried."""
        if self.equivalent_wealth is None or other.equivalent_wealth is None:
            return np.inf if self.metrics.utility > other.metrics.utility else -np.inf
        return self.equivalent_wealth - other.equivalent_wealth


def outcome_on(model: Model, scale: WealthScale, choice: Choice, metrics: Metrics) -> Outcome:
    return Outcome(
        choice,
        model.entitlements.claims_made(choice.claims),
        metrics,
        scale.equivalent_wealth(metrics.utility),
    )

"""A household's problem. It is charged for a shortage only while someone lives, and saves spare income."""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.core.problem import Problem


@dataclass(frozen=True)
class HouseholdProblem(Problem):
    income: Array  #: that keeps up with prices, (T + 1, states)
    level_income: Array  #: in the dollars of its date, (T + 1, states)
    death_benefit: Array  #: per dollar of premium, in the same dollars as the payout, (T + 1,)
    payout_indexed: bool
    fee: float  #: share of the portfolio taken each year, after its return

    def guaranteed(self, t: int, state: Array | int, price: Array | float, premium: float) -> Array:
        annuity = self.payout[t, state] * premium / (1 if self.payout_indexed else price)
        return self.income[t, state] + self.level_income[t, state] / price + annuity

    def need(self, t: int, state: Array | int, price: Array | float, premium: float) -> Array:
        return self.spending[t, state] - self.guaranteed(t, state, price, premium)

    def shortage_cost(self, alive: Array) -> Array:
        return self.penalty * alive

    def next_year(self) -> tuple[Array, Array]:
        return self.transition, 1 - self.transition.sum(axis=2)

    def erodes(self, premium: float) -> bool:
        return bool(self.level_income.any()) or (premium > 0 and not self.payout_indexed)

    def growth(self, returns: Array, inflation: Array | None) -> Array:
        return super().growth(returns, inflation) * (1 - self.fee)

    def draw_states(self, rng: np.random.Generator, count: int) -> Array:
        """Who is alive at each date, given that someone is, (count, T + 1)."""
        luck, states = rng.random((count, self.horizon)), np.zeros((count, self.horizon + 1), dtype=int)
        for t in range(self.horizon):
            chances = np.cumsum(self.transition[t], axis=1)[states[:, t]]
            states[:, t + 1] = (luck[:, t, None] * chances[:, -1:] < chances).argmax(axis=1)
        return states

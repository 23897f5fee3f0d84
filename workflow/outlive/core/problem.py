"""One retiree's or household's problem as arrays.

Dates run t = 0…T. At each date the portfolio has just grown (not at 0), counts toward the estate
of those who died in the year, and then pays what the living need. A state says who is alive; the
paper's retiree has one. Where paths carry inflation, money is in today's dollars.
"""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array


@dataclass(frozen=True)
class Problem:
    assets: tuple[str, ...]
    age: int  #: at t = 0; of the first of a couple
    savings: float  #: V₀
    spending: Array  #: L, (T + 1, states)
    income: Array  #: that keeps up with prices, (T + 1, states)
    level_income: Array  #: in the dollars of its date, (T + 1, states)
    payout: Array  #: A, per dollar of premium, (T + 1, states)
    #: From a state at t to one at t + 1, (T, states, states). Rows lack the chance that none survive.
    transition: Array
    discount: Array  #: d_t, (T + 1,)
    penalty: Array  #: κ_t, (T + 1,)
    payout_indexed: bool = False
    #: The paper charges for a shortage even after death and lets spare income go. A household does neither.
    household: bool = False
    fee: float = 0.0  #: share of the portfolio taken each year, after its return

    @property
    def horizon(self) -> int:
        return len(self.transition)

    def guaranteed(self, t: int, state: Array | int, price: Array | float, premium: float) -> Array:
        """Income from outside the portfolio at date t, given the price level (1 at t = 0)."""
        annuity = self.payout[t, state] * premium / (1 if self.payout_indexed else price)
        return self.income[t, state] + self.level_income[t, state] / price + annuity

    def need(self, t: int, state: Array | int, price: Array | float, premium: float) -> Array:
        """What the portfolio must pay at date t; negative where spare income is saved."""
        need = self.spending[t, state] - self.guaranteed(t, state, price, premium)
        return need if self.household else np.maximum(need, 0)

    def growth(self, returns: Array, inflation: Array | None) -> Array:
        """What a dollar becomes in a year, after fees and inflation. Assets are on the last axis."""
        growth = (1 + returns) * (1 - self.fee)
        return growth if inflation is None else growth / (1 + inflation[..., None])

    def survival(self, states: Array) -> tuple[Array, Array]:
        """alive_t and p_t, each (paths, T + 1), along states that are drawn given that someone lives."""
        survives = self.transition.sum(axis=2)[np.arange(self.horizon), states[:, :-1]]
        alive = np.c_[np.ones(len(states)), np.cumprod(survives, axis=1)]
        return alive, np.c_[np.zeros(len(states)), -np.diff(alive, axis=1)]

    def one_life(self) -> tuple[Array, Array]:
        """alive_t and p_t, each (T + 1,), of a problem with one state."""
        alive, death = self.survival(np.zeros((1, self.horizon + 1), dtype=int))
        return alive[0], death[0]

    def draw_states(self, rng: np.random.Generator, count: int) -> Array:
        """Who is alive at each date, given that someone is, (count, T + 1)."""
        luck, states = rng.random((count, self.horizon)), np.zeros((count, self.horizon + 1), dtype=int)
        for t in range(self.horizon):
            chances = np.cumsum(self.transition[t], axis=1)[states[:, t]]
            states[:, t + 1] = (luck[:, t, None] * chances[:, -1:] < chances).argmax(axis=1)
        return states


def retiree_problem(
    assets: tuple[str, ...],
    mortality: Array,
    *,
    age: int,
    savings: float,
    spending: float,
    payout: float,
    discount_rate: float,
    shortage_penalty: float,
    penalty_growth: float,
) -> Problem:
    """The paper's retiree, with q for each year of the horizon. Cash flows at the end of each year."""
    t = np.arange(len(mortality) + 1)
    yearly = (t > 0).astype(float)[:, None]
    return Problem(
        assets=assets,
        age=age,
        savings=savings,
        spending=spending * yearly,
        income=0 * yearly,
        level_income=0 * yearly,
        payout=payout * yearly,
        transition=(1 - mortality)[:, None, None],
        discount=(1.0 + discount_rate) ** -t,
        penalty=shortage_penalty * (1.0 + penalty_growth) ** t[::-1],
    )

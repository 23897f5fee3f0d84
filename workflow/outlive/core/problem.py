"""One retiree's or household's problem as arrays.

Dates run t = 0…T. At each date the portfolio has just grown (not at 0), counts toward the estate
of those who died in the year, and then pays what the living need. A state says who is alive; the
paper's retiree has one. Where paths carry inflation, money is in today's dollars.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array


@dataclass(frozen=True)
class Problem(ABC):
    """What the simulator, the measures and the wealth policy know of the people whom they serve."""

    assets: tuple[str, ...]
    age: int  #: at t = 0; of the first of a couple
    savings: float  #: V₀
    spending: Array  #: L, (T + 1, states)
    payout: Array  #: A, per dollar of premium, (T + 1, states)
    #: From a state at t to one at t + 1, (T, states, states). Rows lack the chance that none survive.
    transition: Array
    discount: Array  #: d_t, (T + 1,)
    penalty: Array  #: κ_t, (T + 1,)

    @property
    def horizon(self) -> int:
        return len(self.transition)

    @abstractmethod
    def guaranteed(self, t: int, state: Array | int, price: Array | float, premium: float) -> Array:
        """Income from outside the portfolio at date t, given the price level (1 at t = 0)."""

    @abstractmethod
    def need(self, t: int, state: Array | int, price: Array | float, premium: float) -> Array:
        """What the portfolio must pay at date t; negative where spare income is saved."""

    @abstractmethod
    def shortage_cost(self, alive: Array) -> Array:
        """What a dollar of shortage adds to the objective at each date, given alive_t."""

    @abstractmethod
    def next_year(self) -> tuple[Array, Array]:
        """For a dynamic programme, the weights of next year's cost, (T, states, states), and of its
        estate, (T, states)."""

    @abstractmethod
    def erodes(self, premium: float) -> bool:
        """Whether the need depends on the price level."""

    def growth(self, returns: Array, inflation: Array | None) -> Array:
        """What a dollar becomes in a year, after inflation. Assets are on the last axis."""
        return 1 + returns if inflation is None else (1 + returns) / (1 + inflation[..., None])

    def survival(self, states: Array) -> tuple[Array, Array]:
        """alive_t and p_t, each (paths, T + 1), along states that are drawn given that someone lives."""
        survives = self.transition.sum(axis=2)[np.arange(self.horizon), states[:, :-1]]
        return _alive_and_death(survives)


def _alive_and_death(survives: Array) -> tuple[Array, Array]:
    alive = np.c_[np.ones(len(survives)), np.cumprod(survives, axis=1)]
    return alive, np.c_[np.zeros(len(survives)), -np.diff(alive, axis=1)]


def death_chances(mortality: Array) -> Array:
    """p_t, (T + 1,), of one life with q for each year."""
    return _alive_and_death(1 - mortality[None])[1][0]


@dataclass(frozen=True)
class RetireeProblem(Problem):
    """The paper's retiree, who is charged for a shortage even after death and lets spare income go."""

    def guaranteed(self, t: int, state: Array | int, price: Array | float, premium: float) -> Array:
        return self.payout[t, state] * premium / price

    def need(self, t: int, state: Array | int, price: Array | float, premium: float) -> Array:
        return np.maximum(self.spending[t, state] - self.guaranteed(t, state, price, premium), 0)

    def shortage_cost(self, alive: Array) -> Array:
        return self.penalty

    def next_year(self) -> tuple[Array, Array]:
        return np.ones_like(self.transition), self.death[1:, None]

    def erodes(self, premium: float) -> bool:
        return premium > 0

    @property
    def death(self) -> Array:
        """p_t, (T + 1,)."""
        return _alive_and_death(self.transition[None, :, 0, 0])[1][0]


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
) -> RetireeProblem:
    """The paper's retiree, with q for each year of the horizon. Cash flows at the end of each year."""
    t = np.arange(len(mortality) + 1)
    yearly = (t > 0).astype(float)[:, None]
    return RetireeProblem(
        assets=assets,
        age=age,
        savings=savings,
        spending=spending * yearly,
        payout=payout * yearly,
        transition=(1 - mortality)[:, None, None],
        discount=(1.0 + discount_rate) ** -t,
        penalty=shortage_penalty * (1.0 + penalty_growth) ** t[::-1],
    )

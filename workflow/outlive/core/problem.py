"""The paper's retiree as arrays.

Dates run t = 0…T. At each date the portfolio has just grown (not at 0), counts toward the estate
of those who died in the year, and then pays what is needed. Where paths carry inflation, money is
in today's dollars. The axes of length 1 are those of the stored format.
"""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array


@dataclass(frozen=True)
class RetireeProblem:
    """One who is charged for a shortage even after death, and lets spare income go."""

    assets: tuple[str, ...]
    age: int  #: at t = 0
    savings: float  #: V₀
    spending: Array  #: L, (T + 1, 1)
    payout: Array  #: A, per dollar of premium, (T + 1, 1)
    transition: Array  #: the chance of living from t to t + 1, (T, 1, 1)
    discount: Array  #: d_t, (T + 1,)
    penalty: Array  #: κ_t, (T + 1,)

    @property
    def horizon(self) -> int:
        return len(self.transition)

    @property
    def alive(self) -> Array:
        """The chance of it at each date, (T + 1,)."""
        return np.r_[1, np.cumprod(self.transition[:, 0, 0])]

    @property
    def death(self) -> Array:
        """p_t, (T + 1,)."""
        return np.r_[0, -np.diff(self.alive)]

    def income(self, t: int, price: Array | float, premium: float) -> Array:
        """From the annuity at date t, given the price level (1 at t = 0)."""
        return self.payout[t, 0] * premium / price

    def need(self, t: int, price: Array | float, premium: float) -> Array:
        """What the portfolio must pay at date t."""
        return np.maximum(self.spending[t, 0] - self.income(t, price, premium), 0)


def death_chances(mortality: Array) -> Array:
    """p_t, (T + 1,), of one life with q for each year."""
    return np.r_[0, -np.diff(np.r_[1, np.cumprod(1 - mortality)])]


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

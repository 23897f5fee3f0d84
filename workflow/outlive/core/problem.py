"""The paper's retiree as arrays.

Dates run t = 0…T. At each date the portfolio has just grown (not at 0), counts toward the estate
of those who died in the year, and then pays what is needed.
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
    spending: float  #: L, at each date from t = 1 on
    payout: float  #: A, per dollar of premium, at the same dates
    survival: Array  #: the chance of living from t to t + 1, (T,)
    discount: Array  #: d_t, (T + 1,)
    penalty: Array  #: κ_t, (T + 1,)

    @property
    def horizon(self) -> int:
        return len(self.survival)

    @property
    def alive(self) -> Array:
        """The chance of it at each date, (T + 1,)."""
        return np.r_[1, np.cumprod(self.survival)]

    @property
    def death(self) -> Array:
        """p_t, (T + 1,)."""
        return np.r_[0, -np.diff(self.alive)]

    def differences(self, other: "RetireeProblem") -> list[str]:
        """Return the terms in which another problem differs. The two may invest in different assets."""
        terms = (name for name in vars(self) if name != "assets")
        return [name for name in terms if not np.array_equal(getattr(self, name), getattr(other, name))]

    def need(self, premium: float) -> float:
        """Return what the portfolio must pay at each date from t = 1 on, beside the annuity."""
        return max(self.spending - self.payout * premium, 0.0)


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
    return RetireeProblem(
        assets=assets,
        age=age,
        savings=savings,
        spending=spending,
        payout=payout,
        survival=1 - mortality,
        discount=(1.0 + discount_rate) ** -t,
        penalty=shortage_penalty * (1.0 + penalty_growth) ** t[::-1],
    )

"""The data of one program and the shape of an answer. docs/model.md states the program."""

from dataclasses import dataclass, replace
from functools import cached_property

from outlive.core.arrays import Array


@dataclass(frozen=True)
class Program:
    """Equation (12), for S scenarios, T years, N assets and J features. Money is in dollars."""

    growth: Array  #: g = 1 + r, (S, T, N)
    features: Array  #: Φ, (S, T, J); J may be 0
    savings: float  #: V₀
    spending: float  #: L
    payout: float  #: A
    estate_weight: Array  #: p_t d_t, (T,)
    penalty: Array  #: κ_t, (T,)
    turnover: float  #: α
    regularisation: float  #: λ > 0: per dollar on ‖y‖², or a pure number on ‖y‖₁
    l1: bool = False  #: whether the regularizer is ‖y‖₁
    cvar_level: float = 0.0  #: level of the CVaR of each year's shortage; 0 is its mean

    @cached_property
    def adjusts(self) -> bool:
        """False when the constraints force u = 0, so that y = 0 is optimal."""
        return self.turnover > 0 and self.features.shape[2] > 0 and self.growth.shape[2] > 1

    @property
    def shortage_cost(self) -> Array:
        """The cost of a dollar of shortage in one scenario (past the CVaR's threshold), (T,)."""
        return self.penalty / (len(self.growth) * (1 - self.cvar_level))

    def in_units_of_savings(self) -> "Program":
        """The same program with V₀ = 1. Prices are the same in both."""
        weight = self.regularisation * (1 if self.l1 else self.savings)
        return replace(self, savings=1.0, spending=self.spending / self.savings, regularisation=weight)


@dataclass(frozen=True)
class Decisions:
    """Everything that the program chooses; all else follows from these."""

    premium: float  #: z
    initial: Array  #: x₀, (N,)
    weights: Array  #: y, (J, N)
    sales: Array  #: R, (S, T, N)

    def times(self, unit: float) -> "Decisions":
        return Decisions(self.premium * unit, self.initial * unit, self.weights * unit, self.sales * unit)


@dataclass(frozen=True)
class Prices:
    """A solver's Lagrange multipliers. Any values give a valid bound; good ones give a tight one."""

    holding: Array  #: π, of w_t + R_t − x_t − u_t = 0, (S, T, N)
    adjustment: Array  #: ξ, of Φ_t y − u_t = 0, (S, T, N)
    shortage: Array  #: η, of L − A z − c_t − short_t ≤ 0, (S, T)
    monotone: Array  #: ν, of c_t − c_{t−1} ≤ 0, (S, T − 1)


@dataclass(frozen=True)
class Answer:
    """What a solver returns. Nothing in it is trusted until `check` has seen it."""

    decisions: Decisions
    prices: Prices
    status: str
    iterations: int

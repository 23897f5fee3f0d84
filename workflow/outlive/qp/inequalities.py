"""The program with inequalities only: minimize ½ xᵀPx + cᵀx subject to s = Gx + h ≥ 0.

The sales R and the premium z are substituted away. Money is in units of the savings. Here and in the
rest of the structured solver, scenarios are the last axis.
"""

import math
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, Generic, TypeVar

import numpy as np

from outlive.core.arrays import Array
from outlive.qp.program import Decisions, Prices, Program


@dataclass
class Variables:
    """Views of the vector x. A part that the program does not use is empty."""

    carried: Array  #: w, (T, N, S)
    traded: Array  #: a ≥ |u|, (T, N, S)
    shortage: Array  #: (T, S)
    initial: Array  #: x₀, (N,)
    threshold: Array  #: ζ_t of the CVaR, (T,)
    weights: Array  #: y, (J, N); every row sums to zero
    size: Array  #: b ≥ |y| of the L1 regularizer, (J, N)


@dataclass
class Rows:
    """Views of a vector with an entry for each inequality."""

    carried: Array  #: w
    sales: Array  #: R = g∘w_{t−1} + u − w
    buy: Array  #: a − u
    sell: Array  #: a + u
    turnover: Array  #: α V_{t−1} − Σa
    monotone: Array  #: c_{t−1} − c_t
    shortage: Array  #: short
    cover: Array  #: short + c_t + A z + ζ_t − L
    initial: Array  #: x₀
    premium: Array  #: z = 1 − Σx₀
    threshold: Array  #: ζ
    above: Array  #: b − y
    below: Array  #: b + y

    def local(self) -> tuple[Array, ...]:
        """The rows that belong to scenarios."""
        parts = self.carried, self.sales, self.buy, self.sell
        return (*parts, self.turnover, self.monotone, self.shortage, self.cover)


Parts = TypeVar("Parts", Variables, Rows)


class Layout(Generic[Parts]):
    """Cuts a flat vector into named views."""

    def __init__(self, kind: type[Parts], *shapes: tuple[int, ...]) -> None:
        self.kind: Any = kind
        ends: list[int] = list(accumulate(math.prod(shape) for shape in shapes))
        self.cuts = list(zip([0, *ends[:-1]], ends, shapes, strict=True))
        self.size = ends[-1]

    def __call__(self, vector: Array) -> Parts:
        return self.kind(*(vector[start:end].reshape(shape) for start, end, shape in self.cuts))


def _scenarios_first(array: Array) -> Array:
    return np.moveaxis(array, -1, 0).copy()


def last_value(initial: Array, grown: Array) -> Array:
    """V_{t−1}, (T, S)."""
    return np.vstack([np.full(grown.shape[2], initial.sum()), grown[:-1].sum(axis=1)])


def _on_sales(rows: Rows) -> Array:
    """What the rows' prices make of a dollar of R, (T, N, S)."""
    on_cash = rows.cover.copy()
    on_cash[:-1] += rows.monotone
    on_cash[1:] -= rows.monotone
    return rows.sales + on_cash[:, None]


class Inequalities:
    """P, c, G and h of a program, as operators."""

    def __init__(self, program: Program) -> None:
        self.program = p = program
        scenarios, years, assets = p.growth.shape
        self.growth = np.ascontiguousarray(p.growth.transpose(1, 2, 0), dtype=float)
        self.turnover = float(p.turnover)
        count = p.features.shape[2] if p.adjusts else 0
        self.features = np.ascontiguousarray(p.features[:, :, :count])  #: (S, T, J)
        self.curvature = 0.0 if p.l1 else 2 * p.regularisation

        held, yearly = (years, assets, scenarios), (years, scenarios)
        trading = years if p.adjusts else 0
        traded, tail = (trading, assets, scenarios), (years if p.cvar_level else 0,)
        size = (count if p.l1 else 0, assets)
        self.variables = Layout(Variables, held, traded, yearly, (assets,), tail, (count, assets), size)
        local = held, held, traded, traded, (trading, scenarios), (years - 1, scenarios), yearly, yearly
        self.rows = Layout(Rows, *local, (assets,), (1,), tail, size, size)

        self.cost = np.zeros(self.variables.size)
        cost = self.variables(self.cost)
        estate = -self.growth * (p.estate_weight / scenarios)[:, None, None]
        cost.initial[:], cost.carried[:-1] = estate[0].sum(axis=1), estate[1:]
        cost.shortage[:] = p.shortage_cost[:, None]
        cost.threshold[:] = p.penalty[: tail[0]]
        cost.size[:] = p.regularisation

    def adjustment(self, weights: Array) -> Array:
        """u = Φy. A product for each year is faster than one for all, which BLAS would copy first."""
        return weights.T @ self.features.transpose(1, 2, 0)

    def income(self, x: Variables) -> Array:
        """The part of A z + ζ_t that depends on x, (T, 1)."""
        level = np.full((len(self.growth), 1), -self.program.payout * x.initial.sum())
        return level + x.threshold[:, None] if x.threshold.size else level

    def on_weights(self, on_adjustment: Array) -> Array:
        """Φᵀ: the gradient with respect to y, from that with respect to u."""
        return (on_adjustment @ self.features.swapaxes(0, 1)).sum(axis=0).T

    def apply(self, vector: Array, adjustment: Array | None = None) -> Array:
        """G x. Give x's u if it is at hand."""
        result = np.empty(self.rows.size)
        x, rows = self.variables(vector), self.rows(result)
        adjustment = self.adjustment(x.weights) if adjustment is None else adjustment
        grown = self.growth.copy()
        grown[0] *= x.initial[:, None]
        grown[1:] *= x.carried[:-1]
        rows.carried[:], rows.sales[:] = x.carried, grown + adjustment - x.carried
        if x.traded.size:
            rows.buy[:], rows.sell[:] = x.traded - adjustment, x.traded + adjustment
            rows.turnover[:] = self.turnover * last_value(x.initial, grown) - x.traded.sum(axis=1)
        cash = rows.sales.sum(axis=1)
        rows.monotone[:] = cash[:-1] - cash[1:]
        rows.shortage[:], rows.cover[:] = x.shortage, x.shortage + cash + self.income(x)
        rows.initial[:], rows.premium[:], rows.threshold[:] = x.initial, -x.initial.sum(), x.threshold
        if x.size.size:
            rows.above[:], rows.below[:] = x.size - x.weights, x.size + x.weights
        return result

    def slacks(self, vector: Array) -> Array:
        """G x + h."""
        result = self.apply(vector)
        rows = self.rows(result)
        rows.premium += 1
        rows.cover += self.program.payout - self.program.spending
        return result

    def adjoint(self, vector: Array) -> Array:
        """Gᵀ v."""
        result, on_adjustment = self.split_adjoint(vector)
        weights = self.variables(result).weights
        weights += self.on_weights(on_adjustment)
        weights -= weights.mean(axis=1, keepdims=True)
        return result

    def split_adjoint(self, vector: Array) -> tuple[Array, Array]:
        """Gᵀ v as if u were a variable of its own: the part on x, and the part on u."""
        result = np.empty(self.variables.size)
        x, rows = self.variables(result), self.rows(vector)
        on_adjustment = _on_sales(rows)
        x.carried[:], x.shortage[:] = rows.carried - on_adjustment, rows.shortage + rows.cover
        x.initial[:], x.threshold[:], x.weights[:] = rows.initial - rows.premium, rows.threshold, 0
        on_grown = on_adjustment.copy()
        if x.traded.size:
            x.traded[:] = rows.buy + rows.sell - rows.turnover[:, None]
            on_adjustment += rows.sell - rows.buy
            on_grown[:-1] += self.turnover * rows.turnover[1:, None]
            x.initial += self.turnover * rows.turnover[0].sum()
        self.add_to_held(x, on_grown)
        self.add_to_income(x, rows.cover.sum(axis=1))
        if x.size.size:
            x.size[:] = rows.above + rows.below
            x.weights += rows.below - rows.above
        return result, on_adjustment

    def add_to_held(self, x: Variables, on_grown: Array) -> None:
        """Add to a gradient `x` the gradient with respect to g∘w_{t−1}, (T, N, S)."""
        on_held = self.growth * on_grown
        x.initial += on_held[0].sum(axis=1)
        x.carried[:-1] += on_held[1:]

    def add_to_income(self, x: Variables, on_income: Array) -> None:
        """Add to a gradient `x` the gradient with respect to A z + ζ_t, (T,)."""
        x.initial -= self.program.payout * on_income.sum()
        x.threshold += on_income[: x.threshold.size]

    def curve(self, vector: Array) -> Array:
        """P x."""
        result = np.zeros(self.variables.size)
        self.variables(result).weights[:] = self.curvature * self.variables(vector).weights
        return result

    def decisions(self, vector: Array, slacks: Array) -> Decisions:
        x, rows = self.variables(vector), self.rows(slacks)
        weights = np.zeros((self.program.features.shape[2], x.initial.size))
        weights[: len(x.weights)] = x.weights
        return Decisions(float(rows.premium[0]), rows.initial.copy(), weights, _scenarios_first(rows.sales))

    def prices(self, duals: Array) -> Prices:
        rows = self.rows(duals)
        holding = _on_sales(rows)
        adjustment = rows.buy - rows.sell - holding if rows.buy.size else -holding
        return Prices(*(_scenarios_first(one) for one in (holding, adjustment, rows.cover, rows.monotone)))

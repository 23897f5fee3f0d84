"""The wealth policy: dynamic programming over wealth."""

from dataclasses import dataclass, replace

import numpy as np

from outlive.core.arrays import Array
from outlive.core.policy import Evidence, Policy, Training, View
from outlive.core.problem import RetireeProblem
from outlive.core.returns import History
from outlive.core.values import Bounds
from outlive.policies.funds import described, fund_weights
from outlive.policies.grid import grid_points, locate
from outlive.policies.settings import Funds, Grid, Wealth
from outlive.policies.weights import weight_bounds


@dataclass(frozen=True)
class WealthPolicy(Policy):
    grid: Array  #: wealth after the date's cash flow, (points,)
    bits: int  #: the grid has 2**bits points for each doubling
    prices: Array  #: all 1, (T + 1, 1); kept for the stored format, as are the two axes of length 1 below
    weights: Array  #: (T, 1, 1, points, N)
    turnover: float | None = None  #: α, if trades are capped

    @classmethod
    def fit(
        cls, problem: RetireeProblem, training: Training, wealth: Wealth, turnover: float | None = None
    ) -> "WealthPolicy":
        bounds = weight_bounds(problem.assets, wealth.bounds, ("wealth", "bounds"))
        best, value, search = _with_best_premium(problem, training.years, bounds, wealth.resolution)
        return replace(best, turnover=turnover, evidence={"value": value, **search})

    def shares(self, t: int, wealth: Array) -> Array:
        """The target weights, (paths, N): linear between points of wealth."""
        table = self.weights[min(t, len(self.weights) - 1), 0, 0]
        cell, beyond = locate(self.grid, self.bits, wealth)
        low, high = table.take(cell, axis=0), table.take(cell + 1, axis=0)
        return low + np.minimum(beyond, 1)[:, None] * (high - low)

    def holdings(self, view: View) -> Array:
        target = view.wealth[:, None] * self.shares(view.t, view.wealth)
        if self.turnover is None or view.t == 0:
            return target
        # Go toward the target as far as Σ|u| ≤ α V_{t−1} allows. Sales that pay for spending are free.
        buys, sales = np.maximum(target - view.grown, 0), np.maximum(view.grown - target, 0)
        bought = np.minimum(buys.sum(axis=1), self.turnover * view.last_value / 2 - np.minimum(view.cash, 0))
        return view.grown + _scaled(buys, bought) - _scaled(sales, bought + view.cash)


class WealthInFunds(WealthPolicy):
    """The table is stored by asset. Its value is no bound on other policies, and so has another name."""

    @classmethod
    def fit(  # type: ignore[override]
        cls, problem: RetireeProblem, training: Training, wealth: Grid, funds: Funds, fund_bounds: Bounds
    ) -> WealthPolicy:
        by_name = fund_weights(training.years, funds)
        names, baskets = tuple(by_name), np.array(list(by_name.values()))
        bounds = weight_bounds(names, fund_bounds, ("fund_bounds",))
        in_funds = replace(training.years, assets=names, returns=training.years.returns @ baskets.T)
        best, value, search = _with_best_premium(problem, in_funds, bounds, wealth.resolution)
        evidence = {**search, "value_in_funds": value, "funds": described(by_name, problem.assets)}
        return replace(best, weights=best.weights @ baskets, evidence=evidence)


def _scaled(amounts: Array, totals: Array) -> Array:
    return amounts * (totals / np.maximum(amounts.sum(axis=1), 1e-300))[:, None]


def backward(
    problem: RetireeProblem, years: History, premium: float, bounds: Array, resolution: int
) -> tuple[WealthPolicy, float]:
    """The best policy for a premium, and its objective. `resolution` is points per doubling of wealth."""
    from outlive.policies.bellman import best_weights  # here, so that simulating needs no Numba

    horizon, invested = problem.horizon, problem.savings - premium
    need = problem.need(premium)
    scale, bits = max(need, invested / 100, 1e-6 * problem.savings, 1e-6), int(np.log2(resolution))
    grid = grid_points(scale, bits, max(200 * scale, 10 * invested))

    growth, repeats = np.unique(1 + years.returns, axis=0, return_counts=True)
    draws = np.ascontiguousarray(growth.T), repeats / repeats.sum()
    bequest = problem.discount * problem.death

    def before_cash_flow(t: int, after: Array, value: Array) -> Array:
        """The cost from date t on, for each V_t in `value`, given J_t on the grid."""
        left = value - need if t else value
        cell, beyond = locate(grid, bits, np.maximum(left, 0))
        return (
            problem.penalty[t] * np.maximum(-left, 0) + after[cell] + beyond * (after[cell + 1] - after[cell])
        )

    weights, cost = np.zeros((horizon, len(grid), len(years.assets))), np.zeros(len(grid))
    for t in reversed(range(horizon)):
        ahead = before_cash_flow(t + 1, cost, grid) - bequest[t + 1] * grid
        slope = np.diff(ahead) / np.diff(grid)
        weights[t] = weights[min(t + 1, horizon - 1)]
        best_weights(
            grid,
            bits,
            (ahead[:-1] - slope * grid[:-1], slope),
            draws,
            bounds,
            0.25 / resolution,
            weights[t],
            cost,
        )
    policy = WealthPolicy(premium, grid, bits, np.ones((horizon + 1, 1)), weights[:, None, None])
    return policy, float(before_cash_flow(0, cost, np.array([invested]))[0])


def _with_best_premium(
    problem: RetireeProblem, years: History, bounds: Array, resolution: int
) -> tuple[WealthPolicy, float, Evidence]:
    from scipy.optimize import minimize_scalar

    seen: dict[float, float] = {}

    def rough_value(premium: float) -> float:
        if premium not in seen:
            seen[premium] = backward(problem, years, premium, bounds, max(resolution // 8, 16))[1]
        return seen[premium]

    # A premium past the one that pays for all spending buys nothing.
    useful = min(problem.savings, problem.spending / problem.payout) if problem.payout else 0.0
    coarse = np.linspace(0, useful, 7)
    best = int(np.argmin([rough_value(premium) for premium in coarse]))
    around = coarse[max(best - 1, 0)], coarse[min(best + 1, len(coarse) - 1)]
    step = useful / 500
    at_an_end = best in (0, len(coarse) - 1) and rough_value(abs(coarse[best] - step)) >= seen[coarse[best]]
    if not at_an_end:
        minimize_scalar(rough_value, bounds=around, method="bounded", options={"xatol": step})
    policy, value = backward(problem, years, float(min(seen, key=seen.__getitem__)), bounds, resolution)
    return policy, value, {"grid_points": len(policy.grid), "premiums_tried": len(seen)}

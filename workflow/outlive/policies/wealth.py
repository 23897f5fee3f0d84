"""The wealth policy: dynamic programming over wealth, the price level and who is alive."""

from dataclasses import dataclass, replace

import numpy as np

from outlive.core.arrays import Array
from outlive.core.policy import Policy, View
from outlive.core.problem import Problem, RetireeProblem
from outlive.core.returns import History
from outlive.policies.base import Fit, Training
from outlive.policies.grid import grid_points, locate
from outlive.policies.settings import CappedSettings, WealthSettings
from outlive.policies.weights import weight_bounds

#: Price levels on the grid, in standard deviations of the log price level about its mean.
PRICE_POINTS = np.array([-2.5, -1.0, 0.0, 1.0, 2.5, 5.0])


@dataclass(frozen=True)
class WealthPolicy(Policy):
    grid: Array  #: wealth after the date's cash flow, (points,)
    bits: int  #: the grid has 2**bits points for each doubling
    prices: Array  #: price levels at each date, (T + 1, levels); one level where they do not matter
    weights: Array  #: (T, states, levels, points, N)
    turnover: float | None = None  #: α, if trades are capped

    def shares(self, t: int, state: Array, price: Array, wealth: Array) -> Array:
        """The target weights, (paths, N): linear between points of wealth, at the nearest price level."""
        t = min(t, len(self.weights) - 1)
        level = sum(price > border for border in np.sqrt(self.prices[t, 1:] * self.prices[t, :-1]))
        cell, beyond = locate(self.grid, self.bits, wealth)
        table = self.weights[t].reshape(-1, self.weights.shape[-1])
        row = (state.astype(int) * self.prices.shape[1] + level) * len(self.grid) + cell
        low, high = table.take(row, axis=0), table.take(row + 1, axis=0)
        return low + np.minimum(beyond, 1)[:, None] * (high - low)

    def holdings(self, view: View) -> Array:
        target = view.wealth[:, None] * self.shares(view.t, view.state, view.price, view.wealth)
        if self.turnover is None or view.t == 0:
            return target
        # Go toward the target as far as Σ|u| ≤ α V_{t−1} allows. Sales that pay for spending are free.
        buys, sales = np.maximum(target - view.grown, 0), np.maximum(view.grown - target, 0)
        bought = np.minimum(buys.sum(axis=1), self.turnover * view.last_value / 2 - np.minimum(view.cash, 0))
        return view.grown + _scaled(buys, bought) - _scaled(sales, bought + view.cash)


POLICY = WealthPolicy


def _scaled(amounts: Array, totals: Array) -> Array:
    return amounts * (totals / np.maximum(amounts.sum(axis=1), 1e-300))[:, None]


def _price_levels(problem: Problem, years: History, premium: float) -> Array:
    dates = np.arange(problem.horizon + 1)[:, None]
    if years.inflation is None:
        return np.ones(dates.shape)
    steps = np.log1p(years.inflation)
    points = PRICE_POINTS if problem.erodes(premium) and steps.std() > 1e-9 else np.zeros(1)
    return np.exp(steps.mean() * dates + steps.std() * np.sqrt(np.maximum(dates, 1)) * points)


def _price_mixing(now: Array, later: Array, inflation: Array) -> Array:
    """How each level now and each year's inflation spread over next year's levels, (levels, K, levels)."""
    reached = 1 / np.outer(now, 1 + inflation)  # the need is linear in 1 / price
    return np.stack([np.interp(reached, 1 / later[::-1], unit[::-1]) for unit in np.eye(len(later))], axis=-1)


def backward(
    problem: Problem, years: History, premium: float, bounds: Array, resolution: int
) -> tuple[WealthPolicy, float]:
    """The best policy for a premium, and its objective. `resolution` is points per doubling of wealth."""
    from outlive.policies.bellman import best_weights  # here, so that simulating needs no Numba

    horizon, states = problem.horizon, range(problem.spending.shape[1])
    prices = _price_levels(problem, years, premium)
    levels, invested = prices.shape[1], problem.savings - premium
    needs = np.array([[problem.need(t, a, prices[t], premium) for a in states] for t in range(horizon + 1)])
    typical = float(np.median(needs[needs > 0])) if (needs > 0).any() else 0.0
    scale, bits = max(typical, invested / 100, 1e-6 * problem.savings, 1e-6), int(np.log2(resolution))
    grid = grid_points(scale, bits, max(200 * scale, 10 * invested, 10 * needs.max()))

    growth = problem.growth(years.returns, years.inflation)
    chance = np.full(len(growth), 1 / len(growth))
    if levels == 1:
        growth, repeats = np.unique(growth, axis=0, return_counts=True)
        chance = repeats / repeats.sum()
    draws = np.ascontiguousarray(growth.T), chance
    carry, bequest = problem.next_year()

    def before_cash_flow(t: int, after: Array, value: Array) -> Array:
        """The cost from date t on, for each state, level and V_t in `value`, given J_t on the grid."""
        left = value - needs[t][:, :, None]
        cell, beyond = locate(grid, bits, np.maximum(left, 0))
        low, high = np.take_along_axis(after, cell, 2), np.take_along_axis(after, cell + 1, 2)
        return problem.penalty[t] * np.maximum(-left, 0) + low + beyond * (high - low)

    weights = np.zeros((horizon, len(states), levels, len(grid), len(problem.assets)))
    cost = np.zeros((len(states), levels, len(grid)))
    for t in reversed(range(horizon)):
        ahead = np.tensordot(carry[t], before_cash_flow(t + 1, cost, grid), axes=1)
        ahead -= (problem.discount[t + 1] * bequest[t])[:, None, None] * grid
        slope = np.diff(ahead) / np.diff(grid)
        intercept = ahead[:, :, :-1] - slope * grid[:-1]
        mixing = np.ones((1, 1, 1))
        if levels > 1 and years.inflation is not None:
            mixing = _price_mixing(prices[t], prices[t + 1], years.inflation)
        weights[t] = weights[min(t + 1, horizon - 1)]
        for a, level in np.ndindex(len(states), levels):
            tables = mixing[level] @ intercept[a], mixing[level] @ slope[a]
            best_weights(
                grid, bits, tables, draws, bounds, 0.25 / resolution, weights[t, a, level], cost[a, level]
            )
    today = int(np.abs(np.log(prices[0])).argmin())
    value = before_cash_flow(0, cost, np.array([invested]))[0, today, 0]
    return WealthPolicy(premium, grid, bits, prices, weights), float(value)


def fit(name: str, problem: RetireeProblem, training: Training, settings: WealthSettings) -> Fit:
    from scipy.optimize import minimize_scalar

    resolution = settings.wealth.resolution
    bounds = weight_bounds(problem.assets, settings.wealth.bounds, "wealth.bounds")
    years = replace(training.years, inflation=None)
    seen: dict[float, float] = {}

    def rough_value(premium: float) -> float:
        if premium not in seen:
            seen[premium] = backward(problem, years, premium, bounds, max(resolution // 8, 16))[1]
        return seen[premium]

    # A premium past the one that pays for all spending buys nothing.
    payout = problem.payout[1, 0]
    useful = float(min(problem.savings, problem.spending[1, 0] / payout)) if payout else 0.0
    coarse = np.linspace(0, useful, 7)
    best = int(np.argmin([rough_value(premium) for premium in coarse]))
    around = coarse[max(best - 1, 0)], coarse[min(best + 1, len(coarse) - 1)]
    step = useful / 500
    at_an_end = best in (0, len(coarse) - 1) and rough_value(abs(coarse[best] - step)) >= seen[coarse[best]]
    if not at_an_end:
        minimize_scalar(rough_value, bounds=around, method="bounded", options={"xatol": step})
    policy, value = backward(problem, years, float(min(seen, key=seen.__getitem__)), bounds, resolution)
    if isinstance(settings, CappedSettings):
        policy = replace(policy, turnover=settings.turnover)
    return Fit(policy, {"value": value, "grid_points": len(policy.grid), "premiums_tried": len(seen)})

"""The portfolios among which a plan moves: the mean–variance efficient frontier, within the user's limits."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array

PORTFOLIOS = 13  #: These are spaced evenly along the frontier. A plan may hold any blend of two neighbors.
NODES = 7  #: This many outcomes stand for a portfolio's year, and share its first 13 moments.
SMALLEST_HOLDING = 0.075  #: A smaller one joins a larger holding of its kind, stocks or not, if it may.
VARIANCE_AVERSIONS = np.r_[1e6, np.geomspace(300, 0.1, 48), 1e-3]  #: These trace the frontier, safest first.
#: Below this aversion the frontier ends at the cap on stocks, so as not to evade it with risky bonds.
BOLD = 3


class Frontier(NamedTuple):
    weights: Array  #: From the safest to the boldest, (PORTFOLIOS, assets).
    growth: Array  #: What a dollar may become in a year, after inflation and fees, (PORTFOLIOS, NODES).
    probability: Array  #: (PORTFOLIOS, NODES)

    @property
    def safe_yield(self) -> float:
        """This is the expected return of the safest portfolio, after inflation and fees."""
        return float(self.growth[0] @ self.probability[0] - 1)


class AllocationLimits(NamedTuple):
    bounds: Array  #: The least and the most of each asset, (2, assets).
    stocks: Array  #: Whether each asset is a stock.
    max_stocks: float

    def allow(self, weights: Array) -> bool:
        within = (self.bounds[0] - 1e-9 <= weights) & (weights <= self.bounds[1] + 1e-9)
        return bool(within.all() and weights @ self.stocks <= self.max_stocks + 1e-9)

    def feasible_weights(self) -> Array:
        weights = self.bounds[0].copy()
        for i in np.argsort(self.stocks):
            weights[i] += np.clip(1 - weights.sum(), 0, self.bounds[1, i] - weights[i])
        return weights


def best_weights(
    mean: Array, covariance: Array, aversion: float, limits: AllocationLimits, start: Array
) -> Array:
    """Maximize the mean less aversion/2 times the variance, by exchanges between two assets at a time.

    Every step keeps within the limits, and where no exchange helps, the portfolio is optimal.
    """
    weights, variances = start.copy(), np.diag(covariance)
    curvature = aversion * np.maximum(variances[:, None] + variances - 2 * covariance, 1e-18)
    into_stocks = np.outer(limits.stocks, ~limits.stocks)
    for _ in range(500):
        gradient = mean - aversion * covariance @ weights
        slope = gradient[:, None] - gradient
        room = np.minimum.outer(limits.bounds[1] - weights, weights - limits.bounds[0])
        room = np.where(into_stocks, np.minimum(room, limits.max_stocks - weights @ limits.stocks), room)
        steps = np.clip(slope / curvature, 0, np.maximum(room, 0))
        gains = steps * (slope - curvature * steps / 2)
        up, down = np.unravel_index(gains.argmax(), gains.shape)
        if gains[up, down] < 1e-13:
            break
        weights[up] += steps[up, down]
        weights[down] -= steps[up, down]
    return np.maximum(weights, 0)


def _without_small_holdings(weights: Array, limits: AllocationLimits) -> Array:
    weights = weights.copy()
    for i in np.argsort(weights):
        has_room = weights + weights[i] <= limits.bounds[1] + 1e-12
        takers = (limits.stocks == limits.stocks[i]) & (weights > weights[i]) & has_room
        if weights[i] < SMALLEST_HOLDING and not limits.bounds[0, i] and takers.any():
            weights[(weights * takers).argmax()] += weights[i]
            weights[i] = 0
    return weights


def quadrature(outcomes: Array) -> tuple[Array, Array]:
    """Find Gaussian nodes and weights for equally likely outcomes, by the method of Golub and Welsch."""
    powers = np.vander((outcomes - outcomes.mean()) / max(outcomes.std(), 1e-6), NODES)
    basis, sizes, _ = np.linalg.svd(powers, full_matrices=False)
    basis = basis[:, sizes > 1e-10 * sizes[0]]
    nodes, vectors = np.linalg.eigh(basis.T @ (outcomes[:, None] * basis))
    weights, unused = (basis @ vectors).sum(axis=0) ** 2, (0, NODES - len(nodes))
    return np.pad(nodes, unused, mode="edge"), np.pad(weights / weights.sum(), unused)


def efficient_frontier(growth: Array, limits: AllocationLimits) -> Frontier:
    """Trace the frontier from what a dollar in each asset became in each year, (years, assets)."""
    mean, covariance = growth.mean(axis=0), np.atleast_2d(np.cov(growth.T, bias=True))
    traced, capped = [limits.feasible_weights()], limits.stocks.any() and limits.max_stocks < 1
    for aversion in VARIANCE_AVERSIONS:
        traced.append(best_weights(mean, covariance, aversion, limits, traced[-1]))
        if capped and aversion <= BOLD and traced[-1] @ limits.stocks > limits.max_stocks - 1e-9:
            break
    path = np.array(traced[1:])
    distance = np.r_[0, np.abs(np.diff(path, axis=0)).sum(axis=1).cumsum()]
    marks = np.linspace(0, distance[-1], PORTFOLIOS)
    weights = np.column_stack([np.interp(marks, distance, column) for column in path.T])
    weights = np.array([_without_small_holdings(portfolio, limits) for portfolio in weights])
    nodes, probabilities = zip(*(quadrature(growth @ portfolio) for portfolio in weights), strict=True)
    return Frontier(weights, np.array(nodes), np.array(probabilities))

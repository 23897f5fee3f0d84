"""The mixes among which a plan moves: the efficient frontier, within the bounds and the cap on stocks."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array

MIXES = 13  #: spaced evenly along the frontier; a plan may hold any blend of two neighbours
NODES = 7  #: outcomes that stand for a mix's year, and share its first 13 moments
SMALLEST_HOLDING = 0.075  #: less joins a larger holding of its kind, stocks or not, if the bounds allow
#: Below this aversion the frontier ends at the cap on stocks, and does not get round it with risky bonds.
BOLD = 3
AVERSIONS = np.r_[1e6, np.geomspace(300, 0.1, 48), 1e-3]  #: to variance, from safest to boldest


class Frontier(NamedTuple):
    weights: Array  #: from the safest to the boldest, (MIXES, N)
    growth: Array  #: what a dollar may become in a year, after inflation and fees, (MIXES, NODES)
    chance: Array  #: (MIXES, NODES)


class Limits(NamedTuple):
    bounds: Array  #: the least and the most of each asset, (2, N)
    stocks: Array  #: whether each asset is one, (N,)
    max_stocks: float

    def allow(self, weights: Array) -> bool:
        within = (self.bounds[0] - 1e-9 <= weights) & (weights <= self.bounds[1] + 1e-9)
        return bool(within.all() and weights @ self.stocks <= self.max_stocks + 1e-9)

    def any_mix(self) -> Array:
        weights = self.bounds[0].copy()
        for i in np.argsort(self.stocks):
            weights[i] += np.clip(1 - weights.sum(), 0, self.bounds[1, i] - weights[i])
        return weights


def best_mix(mean: Array, covariance: Array, aversion: float, limits: Limits, start: Array) -> Array:
    """Maximise the mean less aversion/2 times the variance, by exchanges between two assets at a time.

    Every step keeps within the limits, and where no exchange helps, the mix is optimal.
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


def tidied(weights: Array, limits: Limits) -> Array:
    weights = weights.copy()
    for i in np.argsort(weights):
        takers = (
            (limits.stocks == limits.stocks[i])
            & (weights > weights[i])
            & (weights + weights[i] <= limits.bounds[1] + 1e-12)
        )
        if weights[i] < SMALLEST_HOLDING and not limits.bounds[0, i] and takers.any():
            weights[(weights * takers).argmax()] += weights[i]
            weights[i] = 0
    return weights


def quadrature(outcomes: Array) -> tuple[Array, Array]:
    """Gauss's nodes and weights for equally likely outcomes, by the method of Golub and Welsch."""
    powers = np.vander((outcomes - outcomes.mean()) / max(outcomes.std(), 1e-6), NODES)
    basis, sizes, _ = np.linalg.svd(powers, full_matrices=False)
    basis = basis[:, sizes > 1e-10 * sizes[0]]
    nodes, vectors = np.linalg.eigh(basis.T @ (outcomes[:, None] * basis))
    chances = (basis @ vectors).sum(axis=0) ** 2
    unused = 0, NODES - len(nodes)
    return np.pad(nodes, unused, mode="edge"), np.pad(chances / chances.sum(), unused)


def efficient_frontier(growth: Array, limits: Limits) -> Frontier:
    """`growth` is what a dollar in each asset became in each year, (K, N)."""
    mean, covariance = growth.mean(axis=0), np.atleast_2d(np.cov(growth.T, bias=True))
    traced = [limits.any_mix()]
    for aversion in AVERSIONS:
        traced.append(best_mix(mean, covariance, aversion, limits, traced[-1]))
        if (
            aversion <= BOLD
            and limits.stocks.any()
            and limits.max_stocks < 1
            and traced[-1] @ limits.stocks > limits.max_stocks - 1e-9
        ):
            break
    path = np.array(traced[1:])
    along = np.r_[0, np.abs(np.diff(path, axis=0)).sum(axis=1).cumsum()]
    marks = np.linspace(0, along[-1], MIXES)
    weights = np.column_stack([np.interp(marks, along, column) for column in path.T])
    weights = np.array([tidied(mix, limits) for mix in weights])
    nodes, chances = zip(*(quadrature(growth @ mix) for mix in weights), strict=True)
    return Frontier(weights, np.array(nodes), np.array(chances))

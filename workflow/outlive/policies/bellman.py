"""The compiled step of the dynamic program: the best weights at every point of a wealth grid."""

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import compiled
from outlive.policies.grid import ONE

PAIRS = 6  #: exchanges tried at one step size, the most promising first


@compiled
def best_weights(
    grid: Array,
    bits: int,
    tables: tuple[Array, Array],
    years: tuple[Array, Array],
    bounds: Array,
    finest: float,
    weights: Array,
    values: Array,
) -> None:
    """Minimise Σ_k chance_k F(W growth_k · π) over weights π within bounds, for each W of the grid.

    `tables` are the intercept and slope of F in each cell, (cells,), and `years` the growth,
    (N, K), and the chances, (K,). `weights`, (points, N), brings a guess and takes the result.
    The search moves weight between pairs of assets in ever smaller steps, from the best of the
    guess, the result one point down, and the boldest weights allowed.
    """
    intercept, slope = tables
    growth, chance = years
    assets, count = growth.shape
    last = len(grid) - 2
    per_scale = 1 / grid[2**bits]
    mixed, slopes, trial_slopes = np.empty(count), np.empty(count), np.empty(count)
    gradient, gains = np.empty(assets), np.empty(assets * assets)

    def cost(wealth: float, up: int, down: int, step: float) -> float:
        total = 0.0
        for k in range(count):
            value = wealth * (mixed[k] + step * (growth[up, k] - growth[down, k]))
            cell = int(np.float64(1 + value * per_scale).view(np.int64) - ONE) >> (52 - bits)
            at = np.uint64(max(0, min(cell, last)))
            trial_slopes[k] = chance[k] * slope[at]
            total += chance[k] * intercept[at] + trial_slopes[k] * value
        return total

    def mix(shares: Array) -> None:
        mixed[:] = 0.0
        for i in range(assets):
            if shares[i] > 0:
                for k in range(count):
                    mixed[k] += shares[i] * growth[i, k]

    boldest = bounds[0].copy()
    for i in np.argsort(-(growth * chance).sum(axis=1)):
        boldest[i] += max(0.0, min(bounds[1, i] - boldest[i], 1 - boldest.sum()))
    current = np.empty(assets)
    for point in range(1, len(grid)):
        wealth, best = grid[point], np.inf
        for start in range(3):
            shares = boldest if start == 0 else weights[point + 1 - start]
            if start and (shares.sum() == 0 or (shares == current).all()):
                continue
            mix(shares)
            found = cost(wealth, 0, 0, 0.0)
            if found < best:
                best = found
                current[:], slopes[:] = shares, trial_slopes
        size, moved = 0.25, True
        while size >= finest:
            if moved:
                mix(current)
                for i in range(assets):
                    gradient[i] = 0.0
                    for k in range(count):
                        gradient[i] += slopes[k] * growth[i, k]
            for up in range(assets):
                for down in range(assets):
                    step = min(size, bounds[1, up] - current[up], current[down] - bounds[0, down])
                    gains[up * assets + down] = wealth * step * (gradient[down] - gradient[up])
            moved = False
            for _ in range(PAIRS):
                pair = gains.argmax()
                if gains[pair] <= 1e-10 * abs(best):
                    break
                gains[pair], up, down = 0.0, pair // assets, pair % assets
                step = min(size, bounds[1, up] - current[up], current[down] - bounds[0, down])
                found = cost(wealth, up, down, step)
                if found < best - 1e-12 * abs(best):
                    best, moved = found, True
                    current[up], current[down] = current[up] + step, current[down] - step
                    slopes[:] = trial_slopes
                    break
            if not moved:
                size /= 4
        weights[point], values[point] = current, best
    weights[0], values[0] = weights[1], cost(0.0, 0, 0, 0.0)

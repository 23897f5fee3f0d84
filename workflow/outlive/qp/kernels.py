"""Compiled loops of the structured solver. tests/qp/test_newton.py states each with dense matrices.

One year of one scenario is a weighted least-squares problem in the columns

    w (N) | q (N) | c⁻ | o | f (N + 2)

where w is carried on, q = g∘w_{t−1} + u is there to be carried or sold, c⁻ is last year's cash,
o is the income beside the portfolio, and f is what later years' u and o add to the N + 2 rows
that those years hand back. Its factor is a unit upper triangle U of 2N + 1 rows, with pivots d.

Scenarios are the last axis, so that the innermost loops are long and vectorize.
"""

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import compiled

Arrays = tuple[Array, ...]


@compiled
def rotate_in(upper: Array, pivots: Array, rows: Array, weights: Array) -> None:
    """Add Σ weight · (row · x)² to one year's factor by square-root-free Givens rotations.

    What the triangle cannot absorb stays in `rows` and `weights`. No pivot is ever a difference,
    so weights that are thirty orders of magnitude apart do no harm. Row r must end within r columns
    past the triangle, and the factor must start with nothing there.
    """
    count, _, scenarios = rows.shape
    lead, keep, take = np.empty(scenarios), np.empty(scenarios), np.empty(scenarios)
    for k in range(len(pivots)):
        for r in range(count):
            for s in range(scenarios):
                lead[s] = rows[r, k, s]
                pivot = pivots[k, s] + weights[r, s] * lead[s] * lead[s]
                inverse = 1.0 / pivot if pivot else 0.0
                keep[s] = pivots[k, s] * inverse if pivot else 1.0
                take[s] = weights[r, s] * lead[s] * inverse
                pivots[k, s] = pivot
                weights[r, s] *= keep[s]
            for j in range(k + 1, len(pivots) + r):
                for s in range(scenarios):
                    entry, old = rows[r, j, s], upper[k, j, s]
                    rows[r, j, s] = entry - lead[s] * old
                    upper[k, j, s] = keep[s] * old + take[s] * entry


@compiled
def _pass_on(step: Array, reach: Array, done: int, out: Array) -> None:
    """out = stepᵀ reach in the first `done` columns.

    BLAS is slow on so few rows. Taking three at a time spares most reads and writes of `out`.
    """
    in_threes = len(reach) - len(reach) % 3
    for j in range(len(out)):
        for m in range(done):
            out[j, m] = 0.0
        for k in range(0, in_threes, 3):
            a, b, c = step[k, j], step[k + 1, j], step[k + 2, j]
            for m in range(done):
                out[j, m] += a * reach[k, m] + b * reach[k + 1, m] + c * reach[k + 2, m]
        for k in range(in_threes, len(reach)):
            a = step[k, j]
            for m in range(done):
                out[j, m] += a * reach[k, m]


@compiled
def schur(
    s: int, growth: Array, alpha: float, factored: Arrays, trades: Arrays, balance: int, out: Array
) -> None:
    """Scenario s's matrix H on its inputs, once w is eliminated; only blocks t ≤ t′ are written.

    `out` is (T + 1, N, (T + 1) N): out[t′, i′, t N + i]. Input 0 is x₀. Input t holds the u of every
    asset but `balance`, which takes the other side of each trade, and then o.
    """
    upper, pivots, rest = factored
    on_trade, tilt, on_turnover = trades
    years, n, _ = growth.shape
    step = np.zeros((n + 2, 2 * n + 2))  # this year's f from its input and next year's f
    form = np.zeros((n + 2, n + 2))  # what all earlier years make of this year's f
    reach = np.empty((n + 2, (years + 1) * n))  # the same, between this year's f and earlier inputs
    spare = np.empty_like(reach)
    for k in range(n + 2):
        step[k, n + k] = 1.0
        form[k, k] = pivots[0, n + k, s] if k <= n else on_turnover[0, s]
        for i in range(n):
            step[k, i] = upper[0, n + k, n + i, s] * growth[0, i, s] if k <= n else alpha
    for t in range(-1, years):
        if t >= 0:
            for k in range(n + 2):
                for i in range(n - 1):
                    asset = i + (i >= balance)
                    if k <= n:
                        step[k, i] = upper[t, n + k, n + asset, s] - upper[t, n + k, n + balance, s]
                    else:
                        step[k, i] = tilt[t, balance, s] - tilt[t, asset, s]
                for j in range(n + 3):
                    step[k, n - 1 + j] = upper[t, n + k, 2 * n + 1 + j, s] if k <= n else 0.0
        whole = step.T @ (form @ step)
        done = (t + 1) * n
        if t >= 0:
            left = rest[s, t].T @ rest[s, t]
            for i in range(n + 3):
                for j in range(n + 3):
                    whole[n - 1 + i, n - 1 + j] += left[i, j]
            for i in range(n - 1):
                whole[i, i] += on_trade[t, i + (i >= balance), s]
                for j in range(n - 1):
                    whole[i, j] += on_trade[t, balance, s]
            _pass_on(step[:, :n], reach, done, out[t + 1])
            _pass_on(step[:, n:], reach, done, spare)
            reach, spare = spare, reach
        for j in range(n + 2):
            for i in range(n):
                reach[j, done + i] = whole[i, n + j]
                if j < n:
                    out[t + 1, j, done + i] = whole[i, j]
            for i in range(n + 2):
                form[i, j] = whole[n + i, n + j]


@compiled
def _across_years(blocks: Array, t: int, i: int, j: int, out: Array) -> None:
    """H between input i of year t and input j of each year, from `blocks`, (T + 1, N, T + 1, N)."""
    earlier, later, tail = blocks[t + 1, i, 1:, j], blocks[t + 1 :, j, t + 1, i], out[t:]
    for other in range(t):
        out[other] = earlier[other]
    for other in range(len(tail)):
        tail[other] = later[other]


@compiled
def arrange(blocks: Array, pairs: Array, mixed: Array, border: Array) -> None:
    """Lay out `schur`'s result for matrix products with Φ. The border's variables are x₀, then o.

    pairs[t, p, t′] is H between u_{t,i} and u_{t′,i′} for the p-th pair i ≤ i′; mixed[t, i, b] is H
    between u_{t,i} and border variable b; the border's own block is added to `border`.
    """
    years, n = len(blocks) - 1, blocks.shape[1]
    blocks, on_income, income = blocks.reshape(years + 1, n, years + 1, n), np.empty(years), n - 1
    for t in range(years):
        pair = 0
        for i in range(n - 1):
            for j in range(i, n - 1):
                _across_years(blocks, t, i, j, pairs[t, pair])
                pair += 1
            _across_years(blocks, t, i, income, mixed[t, i, n:])
            for b in range(n):
                mixed[t, i, b] = blocks[t + 1, i, 0, b]
        _across_years(blocks, t, income, income, on_income)
        for other in range(years):
            border[n + t, n + other] += on_income[other]
        for b in range(n):
            border[n + t, b] += blocks[t + 1, income, 0, b]
            border[b, n + t] += blocks[t + 1, income, 0, b]
    for i in range(n):
        for j in range(n):
            border[i, j] += blocks[0, j, 0, i]


@compiled
def condense(growth: Array, upper: Array, work: Array) -> None:
    """Forward substitution in `work`, (T, 3N + 4, S), which brings a right-hand side in the columns of w.

    It leaves there one on the factor's rows, and in the columns of q, o and f what that adds to theirs.
    """
    years, n, scenarios = growth.shape
    cash, offsets, width = 2 * n, 2 * n + 2, 3 * n + 4
    for t in range(years - 1, -1, -1):
        if t < years - 1:
            for i in range(n):
                for s in range(scenarios):
                    work[t, i, s] += growth[t + 1, i, s] * work[t + 1, n + i, s] - work[t + 1, cash, s]
                    work[t, n + i, s] = work[t + 1, cash, s]
        for k in range(n):
            for j in range(k + 1, width):
                for s in range(scenarios):
                    work[t, j, s] -= work[t, k, s] * upper[t, k, j, s]
    for t in range(1, years):
        for k in range(n + 1):
            for j in range(n + k, width):
                for s in range(scenarios):
                    work[t, j, s] += work[t - 1, offsets + k, s] * upper[t, n + k, j, s]


@compiled
def expand(growth: Array, upper: Array, work: Array) -> None:
    """Back substitution, the transpose of `condense`.

    `work` brings that result over the pivots, u (with g∘x₀ in the first year), o and the last of f. It takes
    w and q.
    """
    years, n, scenarios = growth.shape
    cash, offsets, width = 2 * n, 2 * n + 2, 3 * n + 4
    for t in range(years - 1, 0, -1):
        for k in range(n + 1):
            for j in range(n + k, width):
                for s in range(scenarios):
                    work[t - 1, offsets + k, s] += upper[t, n + k, j, s] * work[t, j, s]
    for t in range(years):
        if t:
            for i in range(n):
                for s in range(scenarios):
                    work[t, n + i, s] += growth[t, i, s] * work[t - 1, i, s]
                    work[t, cash, s] += work[t - 1, n + i, s] - work[t - 1, i, s]
        for k in range(n - 1, -1, -1):
            for j in range(k + 1, width):
                for s in range(scenarios):
                    work[t, k, s] -= upper[t, k, j, s] * work[t, j, s]


@compiled
def longest_step(point: Array, step: Array, extra: Array, share: float) -> float:
    """How far a positive `point` can go along step + share · extra and stay so; at most 1000."""
    fastest = 1e-3
    for i in range(len(point)):
        fall = -(step[i] + share * extra[i])
        if fall > fastest * point[i]:
            fastest = fall / point[i]
    return 1.0 / fastest

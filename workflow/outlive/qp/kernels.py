"""Compiled loops of the structured solver. tests/qp/test_newton.py states each with dense matrices.

One year of one scenario is a weighted least-squares problem in the columns

    w (N) | q (N) | c⁻ | o | f (N + 2)

where w is carried on, q = g∘w_{t−1} + u is there to be carried or sold, c⁻ is last year's cash,
o is the income beside the portfolio, and f is what later years' u and o add to the N + 2 rows
that those years hand back. Its factor is a unit upper triangle U of 2N + 1 rows, with pivots d.
"""

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import compiled

Arrays = tuple[Array, ...]


@compiled
def apply_rows(growth: Array, alpha: float, local: Arrays, shared: Arrays, rows: Arrays) -> None:
    """The scenarios' part of G x, written into `rows` (see `Rows.local`)."""
    w, a, short = local
    initial, u, income = shared
    carried, sales, buy, sell, turnover, monotone, shortage, cover = rows
    scenarios, years, assets = growth.shape
    for s in range(scenarios):
        last_value, last_cash = initial.sum(), 0.0
        for t in range(years):
            value = cash = 0.0
            for i in range(assets):
                grown = growth[s, t, i] * (w[s, t - 1, i] if t else initial[i])
                carried[s, t, i] = w[s, t, i]
                sales[s, t, i] = grown + u[s, t, i] - w[s, t, i]
                value += grown
                cash += sales[s, t, i]
            if a.size:
                room = alpha * last_value
                for i in range(assets):
                    buy[s, t, i], sell[s, t, i] = a[s, t, i] - u[s, t, i], a[s, t, i] + u[s, t, i]
                    room -= a[s, t, i]
                turnover[s, t] = room
            if t:
                monotone[s, t - 1] = last_cash - cash
            shortage[s, t], cover[s, t] = short[s, t], short[s, t] + cash + income[t]
            last_value, last_cash = value, cash


@compiled
def adjoint_rows(growth: Array, alpha: float, rows: Arrays, local: Arrays, initial: Array, u: Array) -> None:
    """The transpose of `apply_rows`: fills `local` and `u`, and adds to `initial`."""
    w, a, short = local
    carried, sales, buy, sell, turnover, monotone, shortage, cover = rows
    scenarios, years, assets = growth.shape
    kept = np.empty(assets)
    for s in range(scenarios):
        kept[:] = 0.0
        on_value = 0.0
        for t in range(years - 1, -1, -1):
            on_cash = cover[s, t] + (monotone[s, t] if t < years - 1 else 0.0)
            on_cash -= monotone[s, t - 1] if t else 0.0
            short[s, t] = shortage[s, t] + cover[s, t]
            for i in range(assets):
                u[s, t, i] = sales[s, t, i] + on_cash
                w[s, t, i] = carried[s, t, i] - u[s, t, i] + kept[i]
                kept[i] = growth[s, t, i] * (u[s, t, i] + on_value)
            if a.size:
                on_value = alpha * turnover[s, t]
                for i in range(assets):
                    a[s, t, i] = buy[s, t, i] + sell[s, t, i] - turnover[s, t]
                    u[s, t, i] += sell[s, t, i] - buy[s, t, i]
        for i in range(assets):
            initial[i] += kept[i] + on_value


@compiled
def _rotate_in(upper: Array, pivots: Array, rows: Array, weights: Array) -> None:
    """Add Σ weight · (row · x)² to the factor by square-root-free Givens rotations.

    What the triangle cannot absorb stays in `rows` and `weights`. No pivot is ever a difference,
    so weights that are thirty orders of magnitude apart do no harm.
    """
    count, width = rows.shape
    for k in range(len(pivots)):
        for r in range(count):
            lead = rows[r, k]
            pivot = pivots[k] + weights[r] * lead * lead
            if lead == 0.0 or pivot == 0.0:
                continue
            inverse = 1.0 / pivot
            keep, take = pivots[k] * inverse, weights[r] * lead * inverse
            pivots[k] = pivot
            weights[r] *= keep
            for j in range(np.uint64(k + 1), np.uint64(width)):  # unsigned, so that it vectorises
                entry, old = rows[r, j], upper[k, j]
                rows[r, j] = entry - lead * old
                upper[k, j] = keep * old + take * entry


@compiled
def factor(growth: Array, alpha: float, weights: Arrays, upper: Array, pivots: Array, rest: Array) -> None:
    """Eliminate w from one scenario, last year first.

    `rest`, (T, N + 3, N + 3), receives the quadratic form on (o, f) that each year leaves behind.
    """
    on_carried, on_sales, on_monotone, on_cover, on_turnover = weights
    years, n = growth.shape
    cash, income, offsets = 2 * n, 2 * n + 1, 2 * n + 2
    rows, row_weights = np.empty((n + 4, 3 * n + 4)), np.empty(n + 4)
    for t in range(years - 1, -1, -1):
        u, d = upper[t], pivots[t]
        u[:], rows[:], row_weights[:] = 0.0, 0.0, 0.0
        for i in range(n):  # w ≥ 0 and q − w ≥ 0, rotated in closed form
            d[i] = on_carried[t, i] + on_sales[t, i]
            d[n + i] = on_carried[t, i] * on_sales[t, i] / d[i]
            u[i, i], u[n + i, n + i], u[i, n + i] = 1.0, 1.0, -on_sales[t, i] / d[i]
            rows[0, i], rows[0, n + i], rows[1, i], rows[1, n + i] = -1.0, 1.0, -1.0, 1.0
        d[cash], u[cash, cash] = 0.0, 1.0
        rows[0, income], row_weights[0] = 1.0, on_cover[t]
        rows[1, cash], row_weights[1] = -1.0, (on_monotone[t - 1] if t else 0.0)
        if t < years - 1:
            for k in range(n + 1):
                on_cash = upper[t + 1, n + k, cash]
                for i in range(n):
                    rows[2 + k, i] = upper[t + 1, n + k, n + i] * growth[t + 1, i] - on_cash
                    rows[2 + k, n + i] = on_cash
                rows[2 + k, offsets + k], row_weights[2 + k] = 1.0, pivots[t + 1, n + k]
            rows[n + 3, n:cash] = alpha
            rows[n + 3, offsets + n + 1], row_weights[n + 3] = 1.0, on_turnover[t + 1]
        _rotate_in(u, d, rows, row_weights)
        rest[t] = 0.0
        for r in range(n + 4):
            for i in range(n + 3):
                scaled = row_weights[r] * rows[r, income + i]
                for j in range(n + 3):
                    rest[t, i, j] += scaled * rows[r, np.uint64(income + j)]


@compiled
def schur(growth: Array, alpha: float, factored: Arrays, trades: Arrays, balance: int, out: Array) -> None:
    """One scenario's matrix H on its inputs, once w is eliminated; only blocks t ≤ t′ are written.

    `out` is (T + 1, (T + 1) N, N): out[t′, t N + i, i′]. Input 0 is x₀. Input t holds the u of every
    asset but `balance`, which takes the other side of each trade, and then o.
    """
    upper, pivots, rest = factored
    on_trade, tilt, on_turnover = trades
    years, n = growth.shape
    step = np.zeros((n + 2, 2 * n + 2))  # this year's f from its input and next year's f
    form = np.zeros((n + 2, n + 2))  # what all earlier years make of this year's f
    reach = np.empty(((years + 1) * n, n + 2))  # the same, between earlier inputs and this year's f
    spare = np.empty_like(reach)
    for k in range(n + 2):
        step[k, n + k] = 1.0
        form[k, k] = pivots[0, n + k] if k <= n else on_turnover[0]
        for i in range(n):
            step[k, i] = upper[0, n + k, n + i] * growth[0, i] if k <= n else alpha
    for t in range(-1, years):
        if t >= 0:
            for k in range(n + 2):
                for i in range(n - 1):
                    asset = i + (i >= balance)
                    if k <= n:
                        step[k, i] = upper[t, n + k, n + asset] - upper[t, n + k, n + balance]
                    else:
                        step[k, i] = tilt[t, balance] - tilt[t, asset]
                for j in range(n + 3):
                    step[k, n - 1 + j] = upper[t, n + k, 2 * n + 1 + j] if k <= n else 0.0
        whole = step.T @ (form @ step)
        done = (t + 1) * n
        if t >= 0:
            for i in range(n + 3):
                for j in range(n + 3):
                    whole[n - 1 + i, n - 1 + j] += rest[t, i, j]
            for i in range(n - 1):
                whole[i, i] += on_trade[t, i + (i >= balance)]
                for j in range(n - 1):
                    whole[i, j] += on_trade[t, balance]
            np.dot(reach[:done], np.ascontiguousarray(step[:, :n]), out[t + 1, :done])
            np.dot(reach[:done], np.ascontiguousarray(step[:, n:]), spare[:done])
            reach, spare = spare, reach
        for j in range(n + 2):
            for i in range(n):
                reach[done + i, j] = whole[i, n + j]
                if j < n:
                    out[t + 1, done + i, j] = whole[i, j]
            for i in range(n + 2):
                form[i, j] = whole[n + i, n + j]


@compiled
def arrange(blocks: Array, pairs: Array, mixed: Array, border: Array) -> None:
    """Lay out `schur`'s result for matrix products with Φ. The border's variables are x₀, then o.

    pairs[t, p, t′] is H between u_{t,i} and u_{t′,i′} for the p-th pair i ≤ i′; mixed[t, i, b] is H
    between u_{t,i} and border variable b; the border's own block is added to `border`.
    """
    years, n = len(blocks) - 1, blocks.shape[2]
    for t in range(years):
        row, pair = (t + 1) * n, 0
        for i in range(n):
            for j in range(i, n - 1):
                for other in range(t):
                    pairs[t, pair, other] = blocks[t + 1, (other + 1) * n + j, i]
                for other in range(t, years):
                    pairs[t, pair, other] = blocks[other + 1, row + i, j]
                pair += 1
            for b in range(n + years):
                year, place = (0, b) if b < n else (b - n + 1, n - 1)
                entry = blocks[t + 1, year * n + place, i] if year <= t else blocks[year, row + i, place]
                if i < n - 1:
                    mixed[t, i, b] = entry
                else:
                    border[n + t, b] += entry
                    if b < n:
                        border[b, n + t] += entry
    for i in range(n):
        for j in range(n):
            border[i, j] += blocks[0, i, j]


@compiled
def condense(growth: Array, upper: Array, tilt: Array, rhs: Array, shared: Arrays) -> None:
    """Forward substitution: turn `rhs` on w into one on the factor's rows, and add to x₀'s, u's and o's."""
    on_initial, on_adjustment, on_income = shared
    scenarios, years, n = growth.shape
    work, kept = np.empty((years, 3 * n + 4)), np.empty(n)
    for s in range(scenarios):
        kept[:] = 0.0
        on_cash = 0.0
        for t in range(years - 1, -1, -1):
            line = work[t]
            line[:] = 0.0
            for i in range(n):
                line[i], line[n + i] = rhs[s, t, i] + kept[i] - on_cash, on_cash
            for k in range(n):
                rhs[s, t, k] = lead = line[k]
                for j in range(3 * n + 4):
                    line[j] -= lead * upper[s, t, k, j]
            on_cash = line[2 * n]
            for i in range(n):
                kept[i] = growth[s, t, i] * line[n + i]
        for i in range(n):
            on_initial[i] += kept[i]
        for t in range(years):
            line = work[t]
            if t:
                for k in range(n + 1):
                    lead = work[t - 1, 2 * n + 2 + k]
                    for j in range(3 * n + 4):
                        line[j] += lead * upper[s, t, n + k, j]
            for i in range(n):
                on_adjustment[s, t, i] += line[n + i] - (work[t - 1, 3 * n + 3] * tilt[s, t, i] if t else 0.0)
            on_income[t] += line[2 * n + 1]


@compiled
def expand(growth: Array, factored: Arrays, tilt: Array, shared: Arrays, rhs: Array, totals: Arrays) -> None:
    """Back substitution: turn `rhs` from `condense` into w, and fill the cash c_t and V_{t−1}."""
    upper, pivots = factored
    initial, adjustment, income = shared
    cash, last_value = totals
    scenarios, years, n = growth.shape
    work = np.empty((years, 3 * n + 4))
    for s in range(scenarios):
        work[:] = 0.0
        for t in range(years - 1, -1, -1):
            work[t, 2 * n + 1] = income[t]
            for i in range(n):
                work[t, n + i] = adjustment[s, t, i]
            if t:
                for k in range(n + 1):
                    total = 0.0
                    for j in range(3 * n + 4):
                        total += upper[s, t, n + k, j] * work[t, j]
                    work[t - 1, 2 * n + 2 + k] = total
                for i in range(n):
                    work[t - 1, 3 * n + 3] -= tilt[s, t, i] * adjustment[s, t, i]
        value = initial.sum()
        for t in range(years):
            line = work[t]
            last_value[s, t], value = value, 0.0
            line[2 * n] = cash[s, t - 1] if t else 0.0
            for i in range(n):
                grown = growth[s, t, i] * (rhs[s, t - 1, i] if t else initial[i])
                line[n + i] += grown
                value += grown
            cash[s, t] = value
            for k in range(n - 1, -1, -1):
                total = rhs[s, t, k] / pivots[s, t, k]
                for j in range(3 * n + 4):
                    total -= upper[s, t, k, j] * line[j]
                rhs[s, t, k] = line[k] = total
                cash[s, t] -= total


@compiled
def longest_step(point: Array, step: Array, extra: Array, share: float) -> float:
    """How far a positive `point` can go along step + share · extra and stay so; at most 1000."""
    fastest = 1e-3
    for i in range(len(point)):
        fall = -(step[i] + share * extra[i])
        if fall > fastest * point[i]:
            fastest = fall / point[i]
    return 1.0 / fastest

"""The only place where a policy meets a path."""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import InputError
from outlive.core.policy import Policy, View
from outlive.core.problem import RetireeProblem
from outlive.core.returns import Paths

BATCH = 1000  #: paths simulated at once, so that work arrays stay small


@dataclass(frozen=True)
class Trajectory:
    """What happened at each date. Arrays are (paths, T + 1) but for the last."""

    value: Array  #: V_t, before the date's cash flow; at t = 0, the savings less the premium
    shortage: Array
    income: Array  #: from the annuity
    turnover: Array  #: twice the purchases that sales paid for, over V_{t−1}
    states: Array  #: all 0; kept for the stored format
    mean_holdings: Array  #: x_t over the paths, (T + 1, N)


def simulate(problem: RetireeProblem, policy: Policy, paths: Paths) -> Trajectory:
    """Follow the policy along every path."""
    if paths.assets != problem.assets or paths.returns.shape[1] < problem.horizon:
        raise InputError(
            f"{paths.source}: the policy needs {problem.horizon} years of {', '.join(problem.assets)}, and"
            f" the paths have {paths.returns.shape[1]} years of {', '.join(paths.assets)}. Give paths that"
            " match"
        )
    shape = (len(paths), problem.horizon + 1)
    states = np.zeros(shape, dtype=np.int8)
    holdings = np.zeros((shape[1], len(problem.assets)))
    value, shortage, income, turnover = (np.zeros(shape, order="F") for _ in range(4))  # filled date by date
    result = Trajectory(value, shortage, income, turnover, states, holdings)
    for first in range(0, len(paths), BATCH):
        _follow(problem, policy, paths, slice(first, first + BATCH), result)
    if not np.isfinite(result.value).all():
        raise InputError(f"{paths.source}: the simulated wealth is not finite. Check the returns")
    return result


def _follow(problem: RetireeProblem, policy: Policy, paths: Paths, rows: slice, result: Trajectory) -> None:
    returns = paths.returns[rows]
    count, ones = len(returns), np.ones(len(problem.assets))
    growth = np.ascontiguousarray((1 + returns).swapaxes(0, 1))
    grown = carried = np.zeros((count, len(ones)))
    value = last_value = np.full(count, problem.savings - policy.premium)
    for t in range(problem.horizon + 1):
        if t:
            grown = carried * growth[t - 1]
            last_value, value = value, grown @ ones
        need = problem.need(policy.premium) if t else 0.0
        cash = np.minimum(need, value)
        view = View(t, returns[:, :t], grown, carried, last_value, cash, value - cash)
        carried = without_shorts(policy.holdings(view), view.wealth)

        result.value[rows, t], result.shortage[rows, t] = value, need - cash
        result.mean_holdings[t] += np.ones(count) @ (grown if t else carried) / len(paths)
        if t:
            result.income[rows, t] = problem.payout * policy.premium
            swapped = np.maximum(carried - grown, 0) @ ones + np.minimum(cash, 0)
            np.divide(2 * swapped, last_value, out=result.turnover[rows, t], where=last_value > 0)


def without_shorts(holdings: Array, wealth: Array) -> Array:
    """Set short holdings to zero and shrink the long ones to the wealth, as section 6.2 does."""
    long = np.maximum(holdings, 0)
    total = long @ np.ones(long.shape[1])
    return long * np.divide(wealth, total, out=np.zeros_like(total), where=total > 0)[:, None]

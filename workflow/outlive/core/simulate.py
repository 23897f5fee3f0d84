"""The only place where a policy meets a path."""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array, read_only
from outlive.core.errors import InputError, PolicyError
from outlive.core.policy import Policy, View
from outlive.core.problem import RetireeProblem
from outlive.core.returns import Paths

BATCH = 1000  #: paths simulated at once, so that work arrays stay small
#: Holdings may be out by this share of the wealth, or of the savings. Single precision is that rough.
ROUNDING = 1e-6


@dataclass(frozen=True)
class Trajectory:
    """What happened at each date. Arrays are (paths, T + 1) but for the last."""

    value: Array  #: V_t, before the date's cash flow; at t = 0, the savings less the premium
    shortage: Array
    income: Array  #: from the annuity
    turnover: Array  #: twice the purchases that sales paid for, over V_{t−1}
    states: Array  #: all 0; kept for the stored format
    mean_holdings: Array  #: x_t over the paths, (T + 1, N)


def simulate(problem: RetireeProblem, policy: Policy, paths: Paths, name: str = "") -> Trajectory:
    """Follow the policy along every path. Messages call it by `name`, or else by its class."""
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
        _follow(problem, policy, paths, slice(first, first + BATCH), result, name or type(policy).__name__)
    return result


def _follow(
    problem: RetireeProblem, policy: Policy, paths: Paths, rows: slice, result: Trajectory, name: str
) -> None:
    returns = paths.returns[rows]
    count, ones = len(returns), np.ones(len(problem.assets))
    growth = np.ascontiguousarray((1 + returns).swapaxes(0, 1))
    grown = carried = np.zeros((count, len(ones)))
    value = last_value = np.full(count, problem.savings - policy.premium)
    for t in range(problem.horizon + 1):
        if t:
            grown = carried * growth[t - 1]
            last_value, value = value, grown @ ones
        if not np.isfinite(value).all():
            raise InputError(f"{paths.source}: the simulated wealth is not finite. Check the returns")
        need = problem.need(policy.premium) if t else 0.0
        cash = np.minimum(need, value)
        view = View(t, *map(read_only, (returns[:, :t], grown, carried, last_value, cash, value - cash)))
        holdings = policy.holdings(view)
        if fault := _fault_in(holdings, view, problem):
            raise PolicyError(f"the policy '{name}', in year {t}: {fault}")
        carried = without_shorts(holdings, view.wealth)  # What is left to repair is rounding.

        result.value[rows, t], result.shortage[rows, t] = value, need - cash
        result.mean_holdings[t] += np.ones(count) @ (grown if t else carried) / len(paths)
        if t:
            result.income[rows, t] = problem.payout * policy.premium
            swapped = np.maximum(carried - grown, 0) @ ones + np.minimum(cash, 0)
            np.divide(2 * swapped, last_value, out=result.turnover[rows, t], where=last_value > 0)


def _fault_in(holdings: object, view: View, problem: RetireeProblem) -> str | None:
    """Say why these holdings cannot be bought with the view's wealth, if they cannot."""
    if not isinstance(holdings, np.ndarray) or holdings.dtype.kind not in "fiu":
        found = (
            f"an array of {holdings.dtype}" if isinstance(holdings, np.ndarray) else type(holdings).__name__
        )
        return f"`holdings` gave {found}. Return a NumPy array of dollars"
    if holdings.shape != view.grown.shape:
        return (
            f"its holdings have the shape {holdings.shape}. Return {view.grown.shape}, with a row for each"
            " path and a column for each asset"
        )
    totals = holdings @ np.ones(len(problem.assets))
    allowed = ROUNDING * np.maximum(view.wealth, problem.savings)
    if (wrong := ~np.isfinite(totals)).any():
        return (
            f"its holdings are not finite where the wealth is ${view.wealth[wrong][0]:,.2f}. Look for an"
            " overflow, or a division by a wealth of zero"
        )
    if (wrong := np.abs(totals - view.wealth) > allowed).any():
        return (
            f"its holdings sum to ${totals[wrong][0]:,.2f} where the wealth is ${view.wealth[wrong][0]:,.2f}."
            " Return dollars that sum to `view.wealth`, such as weights times it"
        )
    if (wrong := holdings < -allowed[:, None]).any():
        path, asset = np.argwhere(wrong)[0]
        return (
            f"it holds −${-holdings[path, asset]:,.2f} of {problem.assets[asset]}. The model has no short"
            " sales or borrowing, so keep every holding at zero or more"
        )
    return None


def without_shorts(holdings: Array, wealth: Array) -> Array:
    """Set short holdings to zero and shrink the long ones to the wealth, as section 6.2 does."""
    long = np.maximum(holdings, 0)
    total = long @ np.ones(long.shape[1])
    return long * np.divide(wealth, total, out=np.zeros_like(total), where=total > 0)[:, None]

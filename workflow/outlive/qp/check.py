"""The answer check: feasibility and objective from the decisions, and a lower bound from the prices.

It shares no code with any solver and ignores the solver's status. docs/solver.md derives the bound.
"""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.qp.program import Answer, Decisions, Prices, Program


@dataclass(frozen=True)
class Evidence:
    """How good an answer is. Money is in the program's unit."""

    objective: float  #: recomputed from the decisions
    lower_bound: float  #: no feasible point does better
    gap: float  #: |objective − lower_bound| / max(|objective|, savings)
    violation: float  #: the worst broken constraint, over the largest wealth so far on its path

    @property
    def error(self) -> float:
        """The larger of the gap and the violation; infinite if either is not a number."""
        return float(np.nan_to_num(np.maximum(self.gap, self.violation), nan=np.inf, posinf=np.inf))


@dataclass(frozen=True)
class Flows:
    """What the decisions imply in the training scenarios."""

    value: Array  #: V_t for t = 0…T, (S, T + 1)
    carried: Array  #: w_t for t = 0…T, (S, T + 1, N)
    adjustment: Array  #: u_t, (S, T, N)
    shortage: Array  #: short_t, (S, T)


def replay(program: Program, decisions: Decisions) -> Flows:
    """Run equation (1) forward."""
    scenarios, years, assets = program.growth.shape
    adjustment = program.features @ decisions.weights
    carried = np.empty((scenarios, years + 1, assets))
    value = np.empty((scenarios, years + 1))
    carried[:, 0], value[:, 0] = decisions.initial, decisions.initial.sum()
    for t in range(years):
        grown = program.growth[:, t] * carried[:, t]
        value[:, t + 1] = grown.sum(axis=1)
        carried[:, t + 1] = grown + adjustment[:, t] - decisions.sales[:, t]
    need = program.spending - program.payout * decisions.premium
    return Flows(value, carried, adjustment, np.maximum(need - decisions.sales.sum(axis=2), 0))


def upper_tail_mean(losses: Array, level: float) -> Array:
    """CVaR along the first axis: the mean of the worst 1 − level of equally likely losses."""
    tail = len(losses) * (1 - level)
    share = np.clip(tail - np.arange(len(losses)), 0, 1)
    return share @ -np.sort(-losses, axis=0) / tail


def objective(program: Program, decisions: Decisions, flows: Flows) -> float:
    """Equation (17)."""
    size = np.abs(decisions.weights).sum() if program.l1 else np.square(decisions.weights).sum()
    return float(
        program.penalty @ upper_tail_mean(flows.shortage, program.cvar_level)
        - program.estate_weight @ flows.value[:, 1:].mean(axis=0)
        + program.regularisation * size
    )


def violation(program: Program, decisions: Decisions, flows: Flows) -> float:
    scale = np.maximum.accumulate(np.maximum(flows.value, program.savings), axis=1)
    traded = np.abs(flows.adjustment).sum(axis=2)
    excesses = [
        -decisions.premium / program.savings,
        abs(decisions.premium + decisions.initial.sum() - program.savings) / program.savings,
        -flows.carried.min(axis=2) / scale,
        -decisions.sales.min(axis=2) / scale[:, 1:],
        np.abs(flows.adjustment.sum(axis=2)) / scale[:, 1:],
        np.diff(decisions.sales.sum(axis=2), axis=1) / scale[:, 2:],
        (traded - program.turnover * flows.value[:, :-1]) / scale[:, 1:],
    ]
    return float(np.max([np.max(excess, initial=0.0) for excess in excesses]))


def lower_bound(program: Program, prices: Prices) -> float:
    """The Lagrangian dual value, after moving the prices until they are exactly dual feasible.

    Raising π can be passed on to the turnover row's price or to ξ. The first is loose when α is
    large and the second when λ is small, so both are tried.
    """
    return max(_dual_value(program, prices, move_adjustment) for move_adjustment in (False, True))


def _dual_value(program: Program, prices: Prices, move_adjustment: bool) -> float:
    scenarios, years, assets = program.growth.shape
    shortage = np.clip(prices.shortage, 0, program.shortage_cost)
    shortage *= np.minimum(1, program.penalty / np.maximum(shortage.sum(axis=0), 1e-300))
    monotone = np.pad(np.maximum(prices.monotone, 0), ((0, 0), (1, 1)))
    cash = shortage + np.diff(monotone, axis=1)

    # Backward in time: a dollar of an asset is worth at least what selling it or keeping it yields.
    kept, adjustment = np.zeros((scenarios, assets)), prices.adjustment.copy()
    allowance = np.zeros(scenarios)  # α times the price of next year's turnover row
    for t in reversed(range(years)):
        holding = np.maximum(np.maximum(prices.holding[:, t], cash[:, t, None]), kept)
        worth = program.estate_weight[t] / scenarios + allowance
        kept = program.growth[:, t] * (holding + worth[:, None])
        if move_adjustment:
            adjustment[:, t] -= holding - prices.holding[:, t]
        if program.adjusts:
            allowance = program.turnover * np.ptp(holding + adjustment[:, t], axis=1) / 2
    best_use = np.maximum(program.payout * shortage.sum(), kept.sum(axis=0).max() + allowance.sum())
    bound = float(program.spending * shortage.sum() - program.savings * best_use)
    if not program.adjusts:
        return bound

    pull = np.tensordot(program.features, adjustment, axes=([0, 1], [0, 1]))
    if not program.l1:
        pull -= pull.mean(axis=1, keepdims=True)
        return bound - float(np.square(pull).sum()) / (4 * program.regularisation)
    # The bound holds for any λ that matches the pull, and the optimum is concave in λ.
    share = program.regularisation / max(float(np.ptp(pull, axis=1).max()) / 2, program.regularisation)
    luckiest = np.cumprod(program.growth.max(axis=2), axis=1).mean(axis=0)
    return share * bound - (1 - share) * program.savings * float(program.estate_weight @ luckiest)


def check(program: Program, answer: Answer) -> Evidence:
    flows = replay(program, answer.decisions)
    value = objective(program, answer.decisions, flows)
    bound = lower_bound(program, answer.prices)
    gap = abs(value - bound) / max(abs(value), program.savings)
    return Evidence(value, bound, gap, violation(program, answer.decisions, flows))

"""A plan's spending read the other way: the savings at which each level of spending begins."""

from typing import NamedTuple

import numpy as np

from outlive.household.optimize.premiums import round_step
from outlive.household.optimize.strategy import Strategy


class Guardrail(NamedTuple):
    wealth: float  #: at the year's start
    spending: float


def savings_for(strategy: Strategy, t: int, spending: float) -> float:
    """The least savings with which the plan spends that much at date t, while everyone lives."""
    grid = strategy.policy.grid
    wealth = np.interp(np.arange(0, len(grid) - 1, 1 / 16), np.arange(len(grid)), grid)
    return float(wealth[min(np.searchsorted(strategy.spending(t, 0, wealth), spending), len(wealth) - 1)])


def rails(strategy: Strategy, t: int) -> tuple[float, float]:
    """The savings from which the plan spends in full, and those up to which it spends only the essential."""
    target, essential = strategy.cash.target[t, 0], strategy.cash.essential[t, 0]
    return savings_for(strategy, t, target), savings_for(strategy, t, min(essential * (1 + 1e-9), target))


def guardrails(strategy: Strategy, t: int) -> list[Guardrail]:
    """From full spending down, in a few round steps. Empty if no savings are so low as to call for a cut."""
    target, essential = float(strategy.cash.target[t, 0]), float(strategy.cash.essential[t, 0])
    full, least = rails(strategy, t)
    if not full:
        return []
    lowest = float(strategy.spending(t, 0, np.array([0.0]))[0])
    step = round_step(max((target - lowest) / 3, target / 50))
    between = step * np.arange(np.floor(target / step - 0.5), lowest / step + 0.49, -1)
    steps = [Guardrail(savings_for(strategy, t, level), level) for level in between.tolist()]
    return [Guardrail(full, target), *steps, Guardrail(least, max(lowest, essential))]

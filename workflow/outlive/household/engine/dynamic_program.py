"""The dynamic programme: what to spend and hold, by date, who is alive, and wealth.

It takes years as independent and prices as rising at their expected rate.
"""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import compiled, step
from outlive.household.engine.grid import BITS, look_up
from outlive.household.engine.utility import Preferences, bequest_utility, spending_utility
from outlive.household.model.frontier import Frontier


class Outlay(NamedTuple):
    """In today's dollars, by date and state."""

    target: Array
    essential: Array
    income: Array  #: less the expenses
    refund: Array  #: what joins the estate, by date alone
    transition: Array


class Tables(NamedTuple):
    """By date, whether a later annuity has been bought, state, and point of the grid."""

    spending: Array  #: by the wealth at the year's start, before the limit of the money there is
    mix: Array  #: a position along the frontier, by the wealth that is left to invest


@step
def _expected(ahead: Array, per_scale: float, invested: float, frontier: Frontier, mix: int) -> float:
    total = 0.0
    for k in range(frontier.growth.shape[1]):
        total += frontier.probability[mix, k] * look_up(ahead, invested * frontier.growth[mix, k], per_scale)
    return total


@step
def _invest(grid: Array, ahead: Array, frontier: Frontier, mixes: Array, worth: Array) -> None:
    """For each sum invested, the best mix and its expected value `ahead`. Of equals, the safest wins.

    It climbs from the mix of the point below, and ends at the top of a parabola through three neighbours.
    """
    per_scale, last = 1 / grid[2**BITS], len(frontier.growth) - 1
    mix = 0
    for point in range(1, len(grid)):
        invested = grid[point]
        here = _expected(ahead, per_scale, invested, frontier, mix)
        below = _expected(ahead, per_scale, invested, frontier, mix - 1) if mix else -np.inf
        above = _expected(ahead, per_scale, invested, frontier, mix + 1) if mix < last else -np.inf
        tie = 1e-12 * abs(here)
        while above > here + tie:
            mix, below, here = mix + 1, here, above
            above = _expected(ahead, per_scale, invested, frontier, mix + 1) if mix < last else -np.inf
        while below >= here - tie:
            mix, above, here = mix - 1, here, below
            below = _expected(ahead, per_scale, invested, frontier, mix - 1) if mix else -np.inf
        bend, onward = 2 * here - above - below, 0.0
        if 0 < mix < last and bend > 4 * tie:
            onward = (above - below) / (2 * bend)
            here += bend * onward * onward / 2
        mixes[point], worth[point] = mix + onward, here
    mixes[0], worth[0] = mixes[1], ahead[0]


@step
def _spend(
    grid: Array,
    worth: Array,
    year: tuple[float, float, float],
    shortfall_penalty: float,
    spending: Array,
    value: Array,
) -> None:
    """For each wealth, what to spend and the value of it all, given the `worth` of each sum invested.

    A dollar spent must be worth as much as a dollar invested, which gives the spending that goes with each
    sum invested (Carroll's endogenous grid). It is kept from falling as that sum rises.
    """
    target, essential, income = year
    top, spent, so_far = len(grid) - 1, np.empty(len(grid)), essential
    for point in range(top + 1):
        if so_far < target:
            low, high = max(point - 1, 0), min(point + 1, top)
            slope = (worth[high] - worth[low]) / (grid[high] - grid[low])
            so_far = max(so_far, target / np.cbrt(slope)) if slope > 1 else target
        spent[point] = so_far
    cell, per_scale = 0, 1 / grid[2**BITS]
    for point in range(top + 1):
        cash = grid[point] + income
        while cell < top - 1 and grid[cell + 1] + spent[cell + 1] < cash:
            cell += 1
        rise = spent[cell + 1] - spent[cell]
        beyond = (cash - grid[cell] - spent[cell]) / (grid[cell + 1] - grid[cell] + rise)
        chosen = min(spent[cell] + rise * min(max(beyond, 0.0), 1.0), cash)
        spending[point] = max(chosen, essential)
        value[point] = spending_utility(chosen, target, essential, shortfall_penalty) + look_up(
            worth, cash - chosen, per_scale
        )


@compiled
def backward(
    dates: tuple[int, int],
    grid: Array,
    outlay: Outlay,
    frontier: Frontier,
    preferences: Preferences,
    value: Array,
    tables: Tables,
    owned: int,
) -> None:
    """Fill the tables for first ≤ t < last. `value`, (states, points), goes from date last's to first's."""
    states, points = value.shape
    ahead, worth = np.empty((states, points)), np.empty(points)
    for t in range(dates[1] - 1, dates[0] - 1, -1):
        for state in range(states):
            chances = outlay.transition[t, state]
            death = max(1 - chances.sum(), 0.0)
            for point in range(points):
                total = death * bequest_utility(grid[point] + outlay.refund[t + 1], preferences)
                for later in range(states):
                    total += chances[later] * value[later, point]
                ahead[state, point] = total
        for state in range(states):
            _invest(grid, ahead[state], frontier, tables.mix[t, owned, state], worth)
            year = outlay.target[t, state], outlay.essential[t, state], outlay.income[t, state]
            _spend(
                grid,
                worth,
                year,
                preferences.shortfall_penalty,
                tables.spending[t, owned, state],
                value[state],
            )

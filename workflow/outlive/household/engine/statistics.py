"""Sums over each simulated lifetime. The date of the last death is averaged out."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import compiled, step
from outlive.household.engine.steps import CashFlows, SimulatedPaths
from outlive.household.engine.utility import Preferences, bequest_utility, spending_utility
from outlive.household.model.scenarios import Lifetimes
from outlive.policies.grid import ONE

NEGLIGIBLE = 1e-5  #: of the spending: a smaller gap is rounding
HISTOGRAM_BITS, HISTOGRAM_CELLS = 8, 64 << 8  #: so a cell is at most 0.4% wide


class Totals(NamedTuple):
    """Each is an expectation along one path, (paths,)."""

    value: Array
    estate: Array
    spent: Array
    years: Array  #: alive
    tax: Array


class Spells(NamedTuple):
    """Of spending below a level, along each path, (paths,)."""

    chance: Array  #: of living to see one
    first: Array  #: its date
    years: Array  #: expected
    dollars: Array  #: expected


@compiled
def totals(
    cash: CashFlows, preferences: Preferences, lifetimes: Lifetimes, simulated: SimulatedPaths
) -> Totals:
    paths, horizon = lifetimes.years.shape
    value, estate, spent, years = np.zeros(paths), np.zeros(paths), np.zeros(paths), np.zeros(paths)
    tax = np.zeros(paths)
    for t in range(horizon):
        for path in range(paths):
            scenario = np.uint64(lifetimes.scenario[path])
            state, alive = (
                np.uint64(lifetimes.life_states[t, scenario]),
                lifetimes.alive[t, scenario],
            )
            death = alive - lifetimes.alive[t + 1, scenario]
            now, left = simulated.spent[t, path], simulated.estate[t + 1, path]
            value[path] += alive * spending_utility(
                now, cash.target[t, state], cash.essential[t, state], preferences.shortfall_penalty
            )
            value[path] += death * bequest_utility(left, preferences)
            estate[path] += death * left
            spent[path] += alive * max(now, 0.0)
            years[path] += alive
            tax[path] += alive * simulated.tax[t, path]
    return Totals(value, estate, spent, years, tax)


@compiled
def spells_below(level: Array, lifetimes: Lifetimes, simulated: SimulatedPaths) -> Spells:
    paths, horizon = lifetimes.years.shape
    chance, first, years, dollars = np.zeros(paths), np.zeros(paths), np.zeros(paths), np.zeros(paths)
    for t in range(horizon - 1, -1, -1):
        for path in range(paths):
            scenario = np.uint64(lifetimes.scenario[path])
            due = level[t, np.uint64(lifetimes.life_states[t, scenario])]
            gap = due - simulated.spent[t, path]
            if gap > NEGLIGIBLE * due:
                alive = lifetimes.alive[t, scenario]
                chance[path], first[path] = alive, t
                years[path] += alive
                dollars[path] += alive * gap
    return Spells(chance, first, years, dollars)


@step
def _count(histogram: Array, amount: float, weight: float) -> None:
    cell = int(np.float64(1 + amount).view(np.int64) - ONE) >> (52 - HISTOGRAM_BITS)
    cell = min(cell, HISTOGRAM_CELLS - 1)
    histogram[cell, 0] += weight
    histogram[cell, 1] += weight * amount


@compiled
def add_to_histograms(
    cash: CashFlows, lifetimes: Lifetimes, simulated: SimulatedPaths, estates: Array, incomes: Array
) -> None:
    """Count the estates, and the incomes in years below the essential. Each is (HISTOGRAM_CELLS, 2)."""
    paths, horizon = lifetimes.years.shape
    for t in range(horizon):
        for path in range(paths):
            scenario = lifetimes.scenario[path]
            alive, due = (
                lifetimes.alive[t, scenario],
                cash.essential[t, lifetimes.life_states[t, scenario]],
            )
            _count(estates, simulated.estate[t + 1, path], alive - lifetimes.alive[t + 1, scenario])
            if due - simulated.spent[t, path] > NEGLIGIBLE * due:
                _count(incomes, simulated.income[t, path], alive)


def median(histogram: Array) -> float:
    """The mean of the cell that holds the median."""
    so_far = histogram[:, 0].cumsum()
    weight, total = histogram[np.searchsorted(so_far, so_far[-1] / 2)]
    return float(total / weight)

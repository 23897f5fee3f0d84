"""A plan's guardrails, which are the savings at which each level of spending begins while everyone lives."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.household.evaluate.policy_tables import PolicyReader
from outlive.household.model.mortality import ALL_ALIVE
from outlive.household.optimize.premiums import round_step
from outlive.pages.words import round_to


class Guardrail(NamedTuple):
    wealth: float  #: The savings at the start of the year.
    spending: float
    weights: Array


class NextYear(NamedTuple):
    expected_wealth: float
    guardrails: list[Guardrail]  #: These run from full spending down. There are none if no cut is called for.
    ample: list[Guardrail]  #: These lie between the first guardrail and the likely savings.


class LaterYears(NamedTuple):
    """The policy for the years that are likely to be lived, by date."""

    full_above: Array  #: With these savings or more, the plan spends in full.
    essential_below: Array
    median_weights: Array  #: The weights that go with the median savings.
    wealth: Array  #: A range of savings, for the first axis of `stock_share`.
    stock_share: Array


def _savings_for(policy: PolicyReader, t: int, spending: float) -> float:
    """Return the least savings with which the plan spends that much."""
    grid = policy.policy.grid
    wealth = np.interp(np.arange(0, len(grid) - 1, 1 / 16), np.arange(len(grid)), grid)
    return float(wealth[min(np.searchsorted(policy.spending(t, wealth), spending), len(wealth) - 1)])


def _thresholds(policy: PolicyReader, t: int) -> tuple[float, float]:
    """Return the savings from which the plan spends in full, and up to which it spends the essential."""
    target, essential = policy.cash.target[t, ALL_ALIVE], policy.cash.essential[t, ALL_ALIVE]
    return _savings_for(policy, t, target), _savings_for(policy, t, min(essential * (1 + 1e-9), target))


def next_year(policy: PolicyReader) -> NextYear:
    """Step down from full spending in a few round amounts. In the table's last year, describe that year."""
    t = min(1, policy.model.horizon - 1)
    (full, least), expected = _thresholds(policy, t), float(policy.ledger["wealth"][t])
    if not full:
        return NextYear(expected, [], [])

    def guardrail(wealth: float, spending: float) -> Guardrail:
        return Guardrail(wealth, spending, policy.decisions(t, np.array([wealth]))[1][0])

    target, lowest = float(policy.cash.target[t, ALL_ALIVE]), float(policy.spending(t, np.zeros(1))[0])
    step = round_step(max((target - lowest) / 3, target / 50))
    between = step * np.arange(np.floor(target / step - 0.5), lowest / step + 0.49, -1)
    steps = [guardrail(_savings_for(policy, t, level), level) for level in between.tolist()]
    ample = [
        round_to(one, 2) for one in (1.2 * expected, expected, (expected + full) / 2) if one > 1.12 * full
    ]
    guardrails = [guardrail(full, target), *steps, guardrail(least, lowest)]
    return NextYear(expected, guardrails, [guardrail(wealth, target) for wealth in ample])


def later_years(policy: PolicyReader, wealth_percentiles: dict[int, Array]) -> LaterYears:
    model, median = policy.model, wealth_percentiles[50]
    dates = range(min(len(median), model.horizon))
    full, least = np.array([_thresholds(policy, t) for t in dates]).T
    top = max(1.15 * wealth_percentiles[75].max(), min(1.15 * full.max(), 3 * median.max()))
    wealth = np.linspace(0, max(top, model.household.spending), 80)
    weights = np.array([policy.decisions(t, np.r_[median[t], wealth])[1] for t in dates])
    return LaterYears(full, least, weights[:, 0], wealth, (weights[:, 1:] @ model.limits.stocks).T)

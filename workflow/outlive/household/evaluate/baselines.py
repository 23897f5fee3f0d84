"""Simple rules to set beside a plan. Each holds the fixed mix and buys no annuity."""

import numpy as np

from outlive.core.arrays import Array
from outlive.household.engine.dynamic_program import Tables
from outlive.household.model.build import Model
from outlive.household.optimize.strategy import (
    Choice,
    Strategy,
    cash_flows,
    preferences_of,
    table_policy,
    taxation,
    wealth_grid,
)

LAST_AGE, RATE = 100, 0.035  #: the rules spread the savings until this age, at this real return
SHORTEST = 3  #: years, over which they spread them near that age and past it
LOWEST_RATE = 0.03  #: the guardrail rule starts from at least this withdrawal rate


def _windows(model: Model) -> Array:
    """What a dollar at each date counts for at each date, by state, (T + 1, T + 1, states)."""
    ages = [person.age for person in model.household.people]
    ends = LAST_AGE - np.array([min(ages), *ages] if len(ages) == 2 else ages)
    dates = np.arange(model.horizon + 1)
    now, then = dates[:, None, None], dates[None, :, None]
    return ((then >= now) & (then < np.maximum(ends, now + SHORTEST))) * (1 + RATE) ** (now - then)


def baselines(model: Model, choice: Choice) -> dict[str, Strategy]:
    """With the claims and the withdrawal rule of `choice`, and valued with its caution."""
    plain = Choice(choice.claims, rule=choice.rule)
    cash = cash_flows(model, plain)
    taxes, tax = taxation(model, plain, cash)
    income, savings = model.net_income(choice.claims) - tax.without, tax.savings * cash.savings
    grid, windows = wealth_grid(model, income), _windows(model)

    def ahead(amounts: Array) -> Array:
        return (windows * amounts).sum(axis=1)

    def rule(spending: Array, lasting: Array | None = None) -> Strategy:
        """`spending` is by date, state and wealth."""
        table = np.broadcast_to(spending, (*income.shape, len(grid)))[:-1, None].copy()
        policy = table_policy(model, cash, grid, Tables(table, 0 * table), np.tile(model.baseline, (2, 1)))
        policy = policy._replace(fixed_worth=0 * policy.fixed_worth)
        if lasting is not None:
            policy = policy._replace(lasting=lasting, guardrails=True)
        return Strategy(cash, policy, preferences_of(model, choice.penalty_level), taxes, tax)

    target = cash.target[..., None]
    amortised = target * (grid + ahead(income)[..., None]) / np.maximum(ahead(cash.target), 1e-9)[..., None]

    # A withdrawal rate means little while income is uneven, so what comes and goes counts as wealth.
    lasting = np.array(
        [
            [np.median(income[windows[t, :, s] > 0, s]) for s in range(income.shape[1])]
            for t in range(len(income))
        ]
    )
    passing = ahead(income) - lasting * windows.sum(axis=1)
    first_rate = max((cash.target[0, 0] - lasting[0, 0]) / max(savings + passing[0, 0], 1), LOWEST_RATE)
    at_first_rate = lasting[..., None] + first_rate * np.maximum(grid + passing[..., None], 0)
    return {
        "fixed_mix": rule(target),
        "guardrail": rule(at_first_rate, lasting),
        "amortisation": rule(amortised),
    }

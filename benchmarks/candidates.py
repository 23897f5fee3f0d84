"""Designs for a policy that beats both fixed mixes on held-out decades.

The designs and the test were fixed before any was scored. Each is a dynamic program over wealth, in two
funds and with no annuity. The winner is the one whose mean objective over the folds is below that of both
fixed mixes at the most spending levels; of equals, the one with the best mean rank. It counts only if it
does so on us_1928.csv too.

A second round of three was fixed after the first had been scored, so a win there counts for less.

No design looks at past returns. A held-out path repeats ten years, so learning them would be too easy.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from outlive.config import load_config
from outlive.core.arrays import Array
from outlive.core.measures import outcomes
from outlive.core.problem import RetireeProblem
from outlive.core.returns import History
from outlive.core.scenarios import bootstrap
from outlive.core.simulate import simulate
from outlive.policies.funds import fund_weights
from outlive.policies.grid import grid_points
from outlive.policies.rules import SchedulePolicy, stocks_and_bonds
from outlive.policies.wealth import WealthPolicy
from outlive.study.holdout import folds
from outlive.study.route import Fitting
from outlive.study.sources import Sources

LEVELS = (10_000, 30_000, 50_000, 70_000)
FILES = ("data/index_returns.csv", "data/us_1928.csv")
BITS, DECADE = 5, 10


def as_it_was(returns: Array) -> Array:
    """Each of these gives markets that last a lifetime, (markets, years, funds)."""
    return returns[None]


def three_markets(returns: Array) -> Array:
    """As it was, and with every mean better or worse by the standard error of a decade's."""
    return returns + np.multiply.outer([-1, 0, 1], returns.std(axis=0) / np.sqrt(DECADE))[:, None]


def decades(returns: Array) -> Array:
    """Every run of ten years, wrapping round."""
    return returns[np.add.outer(np.arange(len(returns)), np.arange(DECADE)) % len(returns)]


class Design(NamedTuple):
    markets: Callable[[Array], Array] = as_it_was
    most_stocks: float = 1.0
    concave: bool = False  #: whether the estate is valued as a household's is
    least_stocks: float = 0.0
    indexes: bool = False  #: whether the funds are the two indexes of `fixed_mix`


DESIGNS = {
    "two funds": Design(),
    "cap of 70%": Design(most_stocks=0.7),
    "concave estate": Design(concave=True),
    "cap and concave": Design(most_stocks=0.7, concave=True),
    "three markets": Design(three_markets),
    "decades": Design(decades),
    "decades and cap": Design(decades, most_stocks=0.7),
    # The second round.
    "floor of 40%": Design(least_stocks=0.4),
    "two indexes": Design(indexes=True),
    "two indexes and floor": Design(indexes=True, least_stocks=0.4),
}


def two_funds(history: History) -> Array:
    """The stocks equally, and the bonds equally, (2, N)."""
    return np.array(list(fund_weights(history, {}).values()))


def fitted(design: Design, problem: RetireeProblem, history: History) -> WealthPolicy:
    """Each market has a cost of its own, and the policy minimizes their mean."""
    funds, need = two_funds(history), problem.spending
    if design.indexes:
        funds = np.eye(len(history.assets))[list(stocks_and_bonds(history))]
    shares = np.arange(design.least_stocks, design.most_stocks + 0.01, 0.05)
    mixes, grid = np.c_[shares, 1 - shares], grid_points(need, BITS, 200 * need + 10 * problem.savings)
    growth = 1 + design.markets(history.returns @ funds.T) @ mixes.T
    value = growth[..., None] * grid  # by market, year, mix and wealth
    estate = 5 * need * (1 - (1 + value / (10 * need)) ** -2) if design.concave else value
    short, left = np.maximum(need - value, 0).mean(axis=1), np.maximum(value - need, 0)
    cell = np.minimum(np.searchsorted(grid, left, "right") - 1, len(grid) - 2)
    beyond = (left - grid[cell]) / np.diff(grid)[cell]
    cell += len(grid) * np.arange(len(growth))[:, None, None, None]

    costs, estate, weights = np.zeros((len(growth), len(grid))), estate.mean(axis=1), []
    for t in range(problem.horizon, 0, -1):
        ahead = (costs.take(cell) * (1 - beyond) + costs.take(cell + 1) * beyond).mean(axis=1)
        by_mix = problem.penalty[t] * short - (problem.death * problem.discount)[t] * estate + ahead
        best = by_mix.mean(axis=0).argmin(axis=0)
        costs = by_mix[:, best, np.arange(len(grid))]
        weights.insert(0, mixes[np.r_[best[1], best[1:]]] @ funds)
    return WealthPolicy(0.0, grid, BITS, np.ones((problem.horizon + 1, 1)), np.array(weights)[:, None, None])


def scores(file: str, spending: float) -> dict[str, Array]:
    """Each design's objective in each fold, and the fixed mixes'."""
    study = load_config((), {"history": {"file": file, "years": None}})
    data, found = Sources.of(study).read([]), {}
    problem = Fitting.of(study, "wealth", 0.0, spending).problem(data.returns.assets, data.life_table)
    for past, held_out in folds(data.returns, 8, DECADE):
        usual = np.bincount(stocks_and_bonds(past), [0.6, 0.4], len(past.assets))
        fixed = {"fixed_mix": usual, "fixed_funds": np.array([0.6, 0.4]) @ two_funds(past)}
        policies = {
            name: SchedulePolicy(0.0, np.tile(mix, (problem.horizon + 1, 1))) for name, mix in fixed.items()
        }
        policies |= {name: fitted(design, problem, past) for name, design in DESIGNS.items()}
        paths = bootstrap(held_out, 10_000, problem.horizon, study.seed, "validation")
        for name, policy in policies.items():
            found.setdefault(name, []).append(
                outcomes(problem, simulate(problem, policy, paths)).objective.mean()
            )
    return {name: np.array(values) for name, values in found.items()}


def candidates() -> Iterator[dict[str, Any]]:
    for file in FILES:
        for spending in LEVELS:
            found = scores(file, spending)
            rival = min(found["fixed_mix"], found["fixed_funds"], key=np.mean)
            for name, objectives in found.items():
                yield {
                    "file": file,
                    "spending": spending,
                    "design": name,
                    "objective": round(objectives.mean() / 1000),
                    "beats_both": bool(objectives.mean() < rival.mean()),
                    "folds_won": int((objectives < rival).sum()),
                }

"""How sure the advice is: the payout at which it flips, worse futures, and the plain alternative."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from outlive.core.policy import Policy
from outlive.household.assess import Assessment, assess
from outlive.household.lives import life_expectancy
from outlive.household.market import TIPS
from outlive.household.model import Model
from outlive.household.sample import draw_sample
from outlive.household.search import Candidate, Search, beats, judge, policy_for

FLIP_RANGE = 2.0  #: the flip is looked for up to this factor above or below the offer
FLIP_STEP = 1.005  #: and found to within this factor
SIZES = (2, 1, 4, 6, 9)  #: the annuities tried for it, as positions among the search's first premiums
WORSE_STOCKS, WORSE_YIELDS, WORSE_INFLATION = -0.02, -0.01, 0.01  #: a year
WORSE_MORTALITY = 0.75  #: times the force of mortality


def _worth_buying(search: Search, premium: float) -> Callable[[float], bool]:
    """For the income that this premium buys today: whether it is worth buying at another payout.

    A policy depends on the income and not on its price, so one fit serves every payout. Where the
    price is more than may be spent, the same policy goes with the smaller income.
    """
    model, rival = search.model, search.to_beat()
    fitted = functools.cache(functools.partial(policy_for, model, premium))

    def at(payout: float) -> bool:
        other, price = model.payout_instead(payout), min(premium * model.offer.payout / payout, search.most)

        def plan(caution: int) -> Candidate:
            return judge(other, replace(fitted(caution), premium=price), caution, search.sample)

        return beats(plan, rival)

    return at


def flip_payout(search: Search) -> float | None:
    """The least payout at which an annuity is advised. None if the advice holds over the whole range."""
    offered, advised = search.model.offer.payout, search.advice().premium
    if len(search.premiums) <= max(SIZES):
        return None
    low, high = (offered / FLIP_RANGE, offered) if advised else (offered, offered * FLIP_RANGE)
    found = offered if advised else None
    for premium in filter(None, [*(search.premiums[k] for k in SIZES), advised]):
        worth_buying, below = _worth_buying(search, premium), low
        if not worth_buying(high / FLIP_STEP):
            continue
        high /= FLIP_STEP
        while high / below > FLIP_STEP:
            middle = float(np.sqrt(below * high))
            below, high = (below, middle) if worth_buying(middle) else (middle, high)
        found = max(high, low)
    return None if advised and high / low <= FLIP_STEP else found


@dataclass(frozen=True)
class Stress:
    """One thing is worse than the plan expects, and the plan is not changed."""

    name: str  #: stocks, real_yields, inflation or lifespans
    size: float  #: the change in a yearly rate, or in years of life
    result: Assessment


def stresses(model: Model, policy: Policy, count: int, seed: int) -> list[Stress]:
    """All on the random numbers of the plan's own test, so that differences from it are not noise."""
    future, stocks = model.future, model.future.stocks
    nominal_bonds = ~stocks & np.array([asset.casefold() != TIPS for asset in model.problem.assets])
    # Stocks and TIPS keep up with more inflation; other bonds pay the same dollars as before.
    eroded = -(1 + future.means[:-1]) * WORSE_INFLATION / (1 + future.means[-1] + WORSE_INFLATION)
    moves = {
        "stocks": (WORSE_STOCKS, np.r_[np.where(stocks, WORSE_STOCKS, 0), 0]),
        "real_yields": (WORSE_YIELDS, np.r_[np.where(stocks, 0, WORSE_YIELDS), 0]),
        "inflation": (WORSE_INFLATION, np.r_[np.where(nominal_bonds, eroded, 0), WORSE_INFLATION]),
    }
    found = [
        Stress(name, size, assess(model, policy, draw_sample(model, future.moved(by), count, seed, "report")))
        for name, (size, by) in moves.items()
        if by.any()
    ]
    longer = model.mortality_times(WORSE_MORTALITY)
    gain = np.mean([life_expectancy(one) for one in longer.lives]) - np.mean(
        [life_expectancy(one) for one in model.lives]
    )
    result = assess(longer, policy, draw_sample(longer, future, count, seed, "report"))
    return [*found, Stress("lifespans", float(gain), result)]


def ladder_years(model: Model) -> int:
    """The years that the savings pay in full as a ladder of TIPS, with no annuity and no fees.

    Everyone lives, and prices rise as expected. The horizon means that it never runs out.
    """
    problem, wealth = model.problem, model.problem.savings
    for t in range(problem.horizon):
        wealth -= float(problem.need(t, 0, (1 + model.future.means[-1]) ** t, 0.0))
        if wealth < -1e-6:
            return t
        wealth *= 1 + model.outlook.real_returns[TIPS]
    return problem.horizon


def prices_after(model: Model, years: int, count: int, seed: int) -> dict[str, float]:
    """Percentiles of the price level, which is 1 today."""
    inflation = model.future.paths(count, years, seed, "prices").inflation
    assert inflation is not None
    levels = np.quantile(np.prod(1 + inflation, axis=1), [0.05, 0.5, 0.95])
    return dict(zip(("p05", "p50", "p95"), levels.tolist(), strict=True))

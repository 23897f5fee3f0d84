"""How sure the advice is: the payout at which it flips, worse futures, and the plain alternative."""

from dataclasses import dataclass, replace

import numpy as np

from outlive.household.evaluate.baselines import baselines
from outlive.household.evaluate.ledger import steady
from outlive.household.evaluate.metrics import Metrics, measure
from outlive.household.law.figures import law
from outlive.household.model.build import Model
from outlive.household.model.market import TIPS
from outlive.household.model.mortality import (
    life_expectancy,
    mortality_scenarios,
    transitions,
    with_multiplier,
)
from outlive.household.model.scenarios import Lifetimes, draw_lifetimes
from outlive.household.optimize.search import Search
from outlive.household.optimize.strategy import Choice, Strategy

FLIP_RANGE = 2.0  #: the flip is looked for up to this factor above or below the offer
FLIP_STEP = 1.006  #: and found to within this factor
WORSE_STOCKS, WORSE_YIELDS, WORSE_INFLATION = -0.02, -0.01, 0.01  #: a year
WORSE_MORTALITY = 0.75  #: times the force of mortality


def break_even_payout(search: Search, offer: int) -> float | None:
    """The least payout at which that annuity beats buying none. None if the range holds no such change."""
    if offer not in search.premiums:
        return None
    model, plain, advice = search.model, search.without_annuity, search.advice.choice
    hurdle, offered = search.hurdle(plain), model.offers[offer].payout
    choice = (advice if advice.premium else search.buying(plain.choice, offer))._replace(
        penalty_level=plain.choice.penalty_level
    )
    if model.household.taxes and not advice.premium:  # the account and the rule that suit it
        by_offer = search.pick(advice.penalty_level).by_offer
        best = next(one.choice for one in by_offer if one.choice.offer == offer)
        choice = choice._replace(source=best.source, rule=best.rule)

    def worth_buying(payout: float) -> bool:
        nonlocal choice
        repriced = replace(model, offers=[replace(one, payout=payout) for one in model.offers])
        other = Search(repriced, search.candidates.lifetimes, search.pool)
        best = other.best_size(choice, plain)
        choice = best.choice
        if other.surplus(best, plain, hurdle) > 0:
            return True
        return not plain.meets_risk and other.safest_size(choice).meets_risk

    ends = (offered / FLIP_RANGE, offered) if advice.premium else (offered, offered * FLIP_RANGE)
    low, high = ends
    while high / low > FLIP_STEP:
        middle = float(np.sqrt(low * high))
        low, high = (low, middle) if worth_buying(middle) else (middle, high)
    at_the_far_end = low == ends[0] if advice.premium else high == ends[1]
    return None if at_the_far_end else high


@dataclass(frozen=True)
class StressTest:
    """One thing is worse than the plan expects, and the plan is not changed."""

    name: str  #: stocks, real_yields, inflation, lifespans or social_security
    size: float  #: the change in a yearly rate, in years of life, or in the benefits
    result: Metrics


def _market_stresses(model: Model, strategy: Strategy, count: int, seed: int) -> list[StressTest]:
    return_model, stocks = model.return_model, model.return_model.stocks
    nominal_bonds = ~stocks & np.array([asset.casefold() != TIPS for asset in model.assets])
    # Stocks and TIPS keep up with more inflation; other bonds pay the same dollars as before.
    eroded = (
        -(1 + return_model.real_returns) * WORSE_INFLATION / (1 + return_model.inflation + WORSE_INFLATION)
    )
    moves = {
        "stocks": (WORSE_STOCKS, np.r_[np.where(stocks, WORSE_STOCKS, 0), 0]),
        "real_yields": (WORSE_YIELDS, np.r_[np.where(stocks, 0, WORSE_YIELDS), 0]),
        "inflation": (WORSE_INFLATION, np.r_[np.where(nominal_bonds, eroded, 0), WORSE_INFLATION]),
    }
    return [
        StressTest(
            name,
            size,
            measure(model, strategy, model.draw(count, seed, "report", return_model.moved(by[:-1], by[-1]))),
        )
        for name, (size, by) in moves.items()
        if by.any()
    ]


def _longer_lives(model: Model, strategy: Strategy, count: int, seed: int) -> StressTest:
    lives = [with_multiplier(rates, WORSE_MORTALITY) for rates in model.mortality]
    gain = np.mean(
        [life_expectancy(new) - life_expectancy(old) for new, old in zip(lives, model.mortality, strict=True)]
    )
    lifetimes = draw_lifetimes(
        model.return_model, mortality_scenarios(transitions(lives)), count, seed, "report"
    )
    return StressTest("lifespans", float(gain), measure(model, strategy, lifetimes))


def _trust_fund(model: Model, strategy: Strategy, lifetimes: Lifetimes) -> StressTest:
    rules, cash, budget = law().social_security, strategy.cash, model.budget
    years = model.household.year + np.arange(model.horizon + 1)
    paid = 1 - rules.trust_fund_cut * (years >= rules.trust_fund_cut_from)[:, None]
    cash = cash._replace(
        benefits=cash.benefits * paid, income=budget.other_income.plus(budget.social_security.times(paid))
    )
    return StressTest(
        "social_security", -rules.trust_fund_cut, measure(model, replace(strategy, cash=cash), lifetimes)
    )


def stress_tests(model: Model, strategy: Strategy, lifetimes: Lifetimes, seed: int) -> list[StressTest]:
    """All on the random numbers of the plan's own test, the `sample`, so that differences are not noise."""
    found = [
        *_market_stresses(model, strategy, lifetimes.paths, seed),
        _longer_lives(model, strategy, lifetimes.paths, seed),
    ]
    if strategy.cash.benefits.any() or np.any(model.budget.social_security):
        found.append(_trust_fund(model, strategy, lifetimes))
    return found


def ladder_years(model: Model, choice: Choice) -> int:
    """The years that the savings pay in full as a ladder of TIPS, with no annuity and no fees.

    Everyone lives, and prices rise as expected. The horizon means that it never runs out.
    """
    rigid = baselines(model, choice)["fixed_mix"]
    ladder = replace(rigid, cash=rigid.cash._replace(fee=0.0))
    if rigid.taxes:
        yields = np.tile([0, 1, 1 + model.safe_rate], (len(model.assets), 1))
        ladder = replace(ladder, taxes=rigid.taxes._replace(yields=yields))
    spent = ladder.simulate(steady(model, np.full(len(model.assets), model.safe_rate))).spent[:, 0]
    short = spent < model.budget.target[:, 0] - 1e-6
    return int(short.argmax()) if short.any() else model.horizon


def prices_after(model: Model, years: int, count: int, seed: int) -> dict[str, float]:
    """Percentiles of the price level, which is 1 today."""
    prices = draw_lifetimes(
        model.return_model, model.mortality_scenarios, count, seed, "prices", years
    ).prices()[:, -1]
    return dict(zip(("p05", "p50", "p95"), np.quantile(prices, [0.05, 0.5, 0.95]).tolist(), strict=True))

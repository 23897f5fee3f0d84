"""From a household to its plan: choose on one set of paths, and judge on others."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace

from outlive.core.arrays import Array
from outlive.household.evaluate.advice import Advice, advise, assess_all
from outlive.household.evaluate.metrics import Metrics, fans, measure, replay
from outlive.household.evaluate.sensitivity import (
    StressTest,
    break_even_payout,
    ladder_years,
    prices_after,
    stress_tests,
)
from outlive.household.evaluate.sustainable import sustainable_spending
from outlive.household.evaluate.tax_gain import Gain, gain_over_taxable_first
from outlive.household.model.build import Model
from outlive.household.model.market import ReturnModel
from outlive.household.optimize.search import Search
from outlive.household.optimize.strategy import Choice, fit

log = logging.getLogger(__name__)

WILLING = 0.8  #: a household that never cuts is shown the plan whose essential is this share of its spending
FRONTIER = 6  #: plans


@dataclass(frozen=True, kw_only=True)
class Headline:
    """The advice, which is known well before the rest. What is still to be found is None, or empty."""

    advice: Advice
    warnings: list[str]
    weighed: int  #: how many annuities could be bought
    lowest_risk: float | None = None  #: of the safest plan tried
    sustainable_spending: float | None = None
    break_even_payout: float | None = None
    stress_tests: list[StressTest] = field(default_factory=list)

    @property
    def model(self) -> Model:
        return self.advice.model


@dataclass(frozen=True, kw_only=True)
class Plan(Headline):
    if_flexible: Advice | None  #: for a household that never cuts
    seed: int
    comparison: dict[str, dict[str, Metrics]]  #: by policy, and then by market (see `_markets`)
    annuities: list[tuple[Choice, Metrics]]  #: each at its best size
    claims: list[tuple[Choice, Metrics]]  #: the plan with other ages, where they were open
    frontier: list[tuple[Choice, Metrics]]
    fans: dict[str, Array]
    replays: dict[str, list[tuple[int, int, int]]]
    ladder_years: int
    prices_after_25_years: dict[str, float]
    tax_gain: Gain | None  #: for a household that pays tax


def _markets(model: Model) -> dict[str, ReturnModel]:
    """Beside the expected one."""
    household, return_model = model.household, model.return_model
    return {
        "history": model.historical_returns,
        "lower_returns": replace(return_model, years=return_model.years.shifted(household.stress_shift)),
        "blocks": replace(return_model, block_years=household.block_years),
    }


def _other_claims(model: Model, chosen: Choice) -> list[Choice]:
    """Everyone as early as they may, at about full age, and as late."""
    earliest, latest = (tuple(options[end] for options in model.claim_options) for end in (0, -1))
    if earliest == latest:
        return []
    return [
        chosen._replace(claims=claims)
        for claims in dict.fromkeys([chosen.claims, earliest, model.usual_claims, latest])
    ]


def make_plan(
    model: Model,
    warnings: list[str],
    seed: int,
    threads: int,
    announce: Callable[[Headline], None] | None = None,
) -> Plan:
    count = 2 * model.household.paths
    choosing, fresh = model.draw(model.household.paths, seed, "choose"), model.draw(count, seed, "report")
    # Searches wait on the trials that they hand to the pool, so they run on threads of their own.
    with ThreadPoolExecutor(threads) as pool, ThreadPoolExecutor(min(threads, 3)) as beside:
        search = Search(model, choosing, pool)
        advice = advise(search, fresh)
        if announce:
            announce(Headline(advice=advice, warnings=warnings, weighed=len(search.premiums)))
        flexible = None
        if not model.budget.flexible:
            flexible = beside.submit(
                advise, Search(model.with_essential_share(WILLING), choosing, pool), fresh
            )
        chosen, safest = advice.choice, search.least_risky
        annuities = [
            chosen if one.choice.offer == chosen.offer and chosen.premium else one.choice
            for one in search.pick(chosen.penalty_level).by_offer
        ]
        frontier = list(
            dict.fromkeys([*(one.choice for one in search.candidates.frontier(FRONTIER)), chosen])
        )
        log.info("  testing the plan, and finding the sustainable spending")
        flip = beside.submit(break_even_payout, search, chosen.offer)
        sustainable = beside.submit(sustainable_spending, search)
        worse = pool.submit(stress_tests, model, advice.strategy, fresh, seed)

        claims = _other_claims(model, chosen)
        others = list(dict.fromkeys([*annuities, *claims, *frontier, safest.choice]))
        tested = dict(
            zip(others, pool.map(lambda one: measure(model, fit(model, one), fresh), others), strict=True)
        )
        markets = {"expected": advice.results}
        for name, return_model in _markets(model).items():
            markets[name] = assess_all(
                model, advice.strategies, model.draw(count, seed, "report", return_model), pool
            )
        return Plan(
            advice=advice,
            seed=seed,
            warnings=warnings,
            weighed=len(search.premiums),
            lowest_risk=min(result.ruin_probability for result in tested.values()),
            comparison={
                name: {market: row[name] for market, row in markets.items()} for name in advice.results
            },
            annuities=[(choice, tested[choice]) for choice in annuities],
            claims=[(choice, tested[choice]) for choice in claims],
            frontier=sorted(
                ((choice, tested[choice]) for choice in frontier), key=lambda point: point[1].shortage
            ),
            fans=fans(advice.strategy, fresh),
            replays={name: replay(model, one) for name, one in advice.strategies.items()},
            ladder_years=ladder_years(model, chosen),
            prices_after_25_years=prices_after(model, 25, max(count, 20_000), seed),
            tax_gain=gain_over_taxable_first(advice, fresh) if model.household.taxes else None,
            stress_tests=worse.result(),
            break_even_payout=flip.result(),
            sustainable_spending=sustainable.result(),
            if_flexible=flexible.result() if flexible else None,
        )

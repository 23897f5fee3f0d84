"""From a household to its plan: choose on one set of paths, and judge on others."""

import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from outlive.core.arrays import Array
from outlive.core.policy import Policy
from outlive.household.assess import Assessment, assess, fans, replay
from outlive.household.market import Future
from outlive.household.model import Model
from outlive.household.sample import draw_sample
from outlive.household.search import Candidate, Search, policy_for, sustainable_spending
from outlive.household.sureness import Stress, flip_payout, ladder_years, prices_after, stresses
from outlive.policies.rules import SchedulePolicy
from outlive.policies.wealth import WealthPolicy

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Plan:
    model: Model
    seed: int
    warnings: list[str]
    policy: WealthPolicy
    meets_risk: bool
    lowest_risk: float  #: of the safest plan tried
    sustainable_spending: float
    #: By policy (wealth, no_annuity, fixed_mix) and then by market (see `_markets`).
    results: dict[str, dict[str, Assessment]]
    frontier: list[tuple[float, Assessment]]  #: premium and result
    fans: dict[str, Array]
    replays: dict[str, list[tuple[int, int, int]]]
    flip_payout: float | None
    stresses: list[Stress]
    ladder_years: int
    prices_after_25_years: dict[str, float]

    @property
    def result(self) -> Assessment:
        return self.results["wealth"]["expected"]

    @property
    def invested(self) -> float:
        """What is left to invest after the premium and this year's spending."""
        problem, premium = self.model.problem, self.policy.premium
        return max(float(problem.savings - premium - problem.need(0, 0, 1.0, premium)), 0.0)

    def weights(self, t: int, state: int, wealth: Array) -> Array:
        """The allocation for each wealth, (len(wealth), N), if prices have risen as they usually do."""
        price = (1 + self.model.future.means[-1]) ** t
        return self.policy.shares(t, np.full(len(wealth), state), np.full(len(wealth), price), wealth)

    @property
    def weights_now(self) -> Array:
        return self.weights(0, 0, np.array([self.invested]))[0]


def _markets(model: Model) -> dict[str, Future]:
    household, future = model.household, model.future
    return {
        "expected": future,
        "history": model.past,
        "lower_returns": replace(future, years=future.years.shifted(household.stress_shift)),
        "blocks": replace(future, block=household.block_years),
    }


def make_plan(model: Model, warnings: list[str], seed: int, threads: int) -> Plan:
    household = model.household
    count = 2 * household.paths
    with ThreadPoolExecutor(threads) as pool:
        search = Search(model, draw_sample(model, model.future, household.paths, seed, "choose"), pool)
        search.run()
        log.info("  finding the sustainable spending, and the payout at which the advice flips")
        flip = pool.submit(flip_payout, search)
        sustainable = sustainable_spending(search)

        def policy(plan: Candidate) -> WealthPolicy:
            return policy_for(model, plan.premium, plan.caution)

        log.info("  testing the plan on fresh paths")
        chosen, safest = search.advice(), min(search.candidates(), key=lambda plan: plan.ruin)
        best = policy(chosen)
        policies: dict[str, Policy] = {
            "wealth": best,
            "no_annuity": policy(search.best(0.0)),
            "fixed_mix": SchedulePolicy(0.0, np.tile(model.baseline, (model.problem.horizon + 1, 1))),
        }
        results: dict[str, dict[str, Assessment]] = {name: {} for name in policies}
        for market, future in _markets(model).items():
            sample = draw_sample(model, future, count, seed, "report")
            found = pool.map(partial(assess, model, sample=sample), policies.values())
            for name, result in zip(policies, found, strict=True):
                results[name][market] = result
        worse = pool.submit(stresses, model, best, count, seed)
        sample = draw_sample(model, model.future, count, seed, "report")
        on_frontier = [*search.frontier(), chosen]
        traced = list(dict.fromkeys([*on_frontier, safest]))
        tested = list(pool.map(lambda plan: assess(model, policy(plan), sample), traced))
    frontier = [
        (plan.premium, result) for plan, result in zip(traced, tested, strict=True) if plan in on_frontier
    ]
    return Plan(
        model=model,
        seed=seed,
        warnings=warnings,
        policy=best,
        meets_risk=chosen.meets_risk,
        lowest_risk=min(result.ruin_probability for result in tested),
        sustainable_spending=sustainable,
        results=results,
        frontier=sorted(frontier, key=lambda point: point[1].shortage),
        fans=fans(model, best, sample),
        replays={name: replay(model, one) for name, one in policies.items()},
        flip_payout=flip.result(),
        stresses=worse.result(),
        ladder_years=ladder_years(model),
        prices_after_25_years=prices_after(model, 25, max(count, 20_000), seed),
    )

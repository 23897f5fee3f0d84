"""From a household to its plan: choose on one set of paths, and judge on others."""

import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.core.policy import Policy
from outlive.household.assess import Assessment, assess, fans, replay
from outlive.household.model import Model
from outlive.household.search import Candidate, Search, draw_sample, policy_for, sustainable_spending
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
    #: By policy (wealth, no_annuity, fixed_mix) and then by market (expected, lower_returns, blocks).
    results: dict[str, dict[str, Assessment]]
    frontier: list[tuple[float, Assessment]]  #: premium and result
    fans: dict[str, Array]
    replays: dict[str, list[tuple[int, int, int]]]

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
        inflation = self.model.history.inflation
        price = np.exp(t * np.log1p(inflation).mean()) if inflation is not None else 1.0
        return self.policy.shares(t, np.full(len(wealth), state), np.full(len(wealth), price), wealth)

    @property
    def weights_now(self) -> Array:
        return self.weights(0, 0, np.array([self.invested]))[0]


def make_plan(model: Model, warnings: list[str], seed: int, threads: int) -> Plan:
    household, history = model.household, model.history
    count = 2 * household.paths
    markets = {
        "expected": draw_sample(model, history, count, seed, "report"),
        "lower_returns": draw_sample(model, history.shifted(household.stress_shift), count, seed, "report"),
        "blocks": draw_sample(model, history, count, seed, "report", household.block_years),
    }
    with ThreadPoolExecutor(threads) as pool:
        search = Search(model, draw_sample(model, history, household.paths, seed, "choose"), pool)
        search.run()
        log.info("  finding the sustainable spending")
        sustainable = sustainable_spending(search)

        def policy(plan: Candidate) -> WealthPolicy:
            return policy_for(model, plan.premium, plan.caution)

        log.info("  testing the plan on fresh paths")
        chosen, safest = search.best(), min(search.candidates(), key=lambda plan: plan.ruin)
        best = policy(chosen)
        policies: dict[str, Policy] = {
            "wealth": best,
            "no_annuity": policy(search.best(0.0)),
            "fixed_mix": SchedulePolicy(0.0, np.tile(model.baseline, (model.problem.horizon + 1, 1))),
        }
        results = pool.map(
            lambda one: {name: assess(model, one, markets[name]) for name in markets}, policies.values()
        )
        on_frontier = [*search.frontier(), chosen]
        traced = list(dict.fromkeys([*on_frontier, safest]))
        tested = list(pool.map(lambda plan: assess(model, policy(plan), markets["expected"]), traced))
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
        results=dict(zip(policies, results, strict=True)),
        frontier=sorted(frontier, key=lambda point: point[1].shortage),
        fans=fans(model, best, markets["expected"]),
        replays={name: replay(model, one) for name, one in policies.items()},
    )

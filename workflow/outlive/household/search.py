"""The search over annuity premiums and degrees of caution, all on the same paths."""

import logging
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from outlive.core.arrays import Array
from outlive.core.measures import mean, outcomes
from outlive.core.returns import History, Paths
from outlive.core.scenarios import bootstrap, stream
from outlive.core.simulate import simulate
from outlive.household.model import Model
from outlive.policies.wealth import WealthPolicy, backward

log = logging.getLogger(__name__)

#: Dollars of estate that a plan gives up to avoid a dollar of shortage. The last all but ignores the estate.
CAUTIONS = (0.0, *np.geomspace(3, 30_000, 30).tolist(), 1e6)
COARSE = (0, 7, 12, 17, 23, 31)  #: the cautions tried at every premium
STEPS = 10  #: premiums tried at first, past zero
RESOLUTION = 16  #: grid points for each doubling of wealth; more changes the plans by well under 1%
#: A plan meets the risk only by this many standard errors, so that it should on fresh paths too.
MARGIN = 2.0


@dataclass(frozen=True)
class Sample:
    paths: Paths
    states: Array


def draw_sample(model: Model, history: History, count: int, seed: int, name: str, block: int = 1) -> Sample:
    method = "blocks" if block > 1 else "years"
    paths = bootstrap(history, count, model.problem.horizon, seed, name, method, block)
    return Sample(paths, model.problem.draw_states(stream(seed, f"{name} lives"), count))


@dataclass(frozen=True)
class Candidate:
    premium: float
    caution: int  #: an index into CAUTIONS
    estate: float
    shortage: float  #: expected dollars missed while alive
    ruin: float
    meets_risk: bool


def policy_for(model: Model, premium: float, caution: int) -> WealthPolicy:
    problem = replace(model.problem, penalty=np.full(model.problem.horizon + 1, CAUTIONS[caution]))
    return backward(problem, model.history, premium, model.bounds, RESOLUTION)[0]


class Search:
    """The plans tried so far for one level of spending."""

    def __init__(self, model: Model, sample: Sample, pool: Executor) -> None:
        self.model, self.sample, self.pool = model, sample, pool
        self.tried: dict[tuple[float, int], Candidate] = {}
        self.most = model.household.savings * model.household.annuity.max_share
        self.premiums = sorted({round(self.most * k / STEPS, 2) for k in range(STEPS + 1)})

    def plan(self, premium: float, caution: int) -> Candidate:
        if (premium, caution) not in self.tried:
            problem, policy = self.model.problem, policy_for(self.model, premium, caution)
            found = outcomes(problem, simulate(problem, policy, self.sample.paths, self.sample.states))
            ruin = mean(found.ruin_probability)
            meets = ruin.value + MARGIN * ruin.se <= self.model.household.risk + 1e-12
            means = float(found.estate.mean()), float(found.shortage.mean())
            self.tried[premium, caution] = Candidate(premium, caution, *means, ruin.value, meets)
        return self.tried[premium, caution]

    def plans(self, premiums: Iterable[float], cautions: Iterable[int]) -> list[Candidate]:
        keys = [(premium, caution) for caution in cautions for premium in premiums]
        return list(self.pool.map(lambda key: self.plan(*key), keys))

    def candidates(self, premium: float | None = None) -> list[Candidate]:
        return [plan for key, plan in sorted(self.tried.items()) if premium in (None, key[0])]

    def best(self, premium: float | None = None) -> Candidate:
        """The largest estate within the risk; failing that, the least expected shortage."""
        plans = self.candidates(premium)
        if within := [plan for plan in plans if plan.meets_risk]:
            return max(within, key=lambda plan: round(plan.estate, 2))
        return min(plans, key=lambda plan: (round(plan.shortage, 2), -plan.estate))

    def run(self) -> None:
        for done, caution in enumerate(COARSE, 1):
            self.plans(self.premiums, [caution])
            log.info(
                "  tried %d of %d first plans", done * len(self.premiums), len(COARSE) * len(self.premiums)
            )
        log.info("  refining around the best")
        for step in (self.most / STEPS / 2, self.most / STEPS / 6):
            centre = self.best()
            nearby = {
                min(max(round(centre.premium + k * step, -2), 0.0), self.premiums[-1]) for k in (-2, -1, 1, 2)
            }
            if centre.meets_risk:
                list(self.pool.map(self._least_caution, sorted({0.0, centre.premium, *nearby})))
            else:
                self.plans(sorted(nearby), COARSE[-1:])

    def _least_caution(self, premium: float) -> None:
        """Bisect for the boldest plan at this premium that meets the risk."""
        passing = [
            caution for caution in COARSE if (plan := self.tried.get((premium, caution))) and plan.meets_risk
        ]
        low, high = -1, passing[0] if passing else COARSE[-1]
        if not self.plan(premium, high).meets_risk or self.plan(premium, 0).meets_risk:
            return
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self.plan(premium, middle).meets_risk else (middle, high)

    def frontier(self, most: int = 12) -> list[Candidate]:
        """Plans that no other beats on both estate and shortage, thinned to `most`."""
        efficient: list[Candidate] = []
        for plan in sorted(self.candidates(), key=lambda plan: (plan.shortage, -plan.estate)):
            if not efficient or plan.estate > efficient[-1].estate + 1:
                efficient.append(plan)
        marks = np.linspace(efficient[0].estate, efficient[-1].estate, most)
        return list(dict.fromkeys(min(efficient, key=lambda plan: abs(plan.estate - mark)) for mark in marks))


def sustainable_spending(search: Search) -> float:
    """The most regular spending, in round figures, at which the most cautious plan meets the risk.

    It tries plans that `Search.run` tries too, so planning again at that spending does meet the risk.
    """
    model, spending = search.model, search.model.household.spending
    unit = 100 if spending >= 10_000 else 1
    favourite = min(search.plans(search.premiums, COARSE[-1:]), key=lambda plan: plan.ruin).premium

    def meets(units: int, everywhere: bool = False) -> bool:
        """Walk downhill in risk from the premium that did best so far, or else try them all."""
        nonlocal favourite
        other = Search(model.spending_instead(units * unit), search.sample, search.pool)
        while not (here := other.plan(favourite, COARSE[-1])).meets_risk:
            k = other.premiums.index(favourite)
            around = other.premiums if everywhere else other.premiums[max(k - 1, 0) : k + 2]
            best = min(other.plans(around, COARSE[-1:]), key=lambda plan: (not plan.meets_risk, plan.ruin))
            if best.ruin >= here.ruin and not best.meets_risk:
                return False
            favourite = best.premium
        return True

    affordable = search.best().meets_risk
    low, ceiling = (int(spending // unit), None) if affordable else (0, int(np.ceil(spending / unit)))
    while True:
        high = ceiling or int(low * 1.25) + 1
        while not ceiling and high * unit < 1e13 and meets(high):
            low, high = high, 2 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if meets(middle) else (low, middle)
        # Risk can have two valleys along the premium, so try all premiums one step higher.
        higher = low + 1
        if higher >= (ceiling or 1e13 / unit) or not meets(higher, everywhere=True):
            return float(max(low * unit, spending if affordable else 0))
        low = higher

"""The search over annuity premiums and degrees of caution, all on the same paths."""

import logging
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from outlive.core.measures import mean, outcomes
from outlive.core.policy import Policy
from outlive.household.model import Model
from outlive.household.sample import Sample, follow
from outlive.policies.wealth import WealthPolicy, backward

log = logging.getLogger(__name__)

#: Dollars of estate that a plan gives up to avoid a dollar of shortage. The last all but ignores the estate.
CAUTIONS = (0.0, *np.geomspace(3, 30_000, 117).tolist(), 1e6)
COARSE = (0, 25, 45, 65, 89, 118)  #: the cautions tried at every premium
STEPS = 10  #: premiums tried at first, past zero
RESOLUTION = 16  #: grid points for each doubling of wealth; more changes the plans by well under 1%
#: A plan meets the risk only by this many standard errors, so that it should on fresh paths too.
MARGIN = 2.0
#: An annuity must add this share of the savings to the estate, or cut the shortage by it. Less is noise.
WORTH = 0.005


@dataclass(frozen=True)
class Candidate:
    premium: float
    caution: int  #: an index into CAUTIONS
    estate: float
    shortage: float  #: expected dollars missed while alive
    ruin: float
    meets_risk: bool

    @property
    def rank(self) -> tuple[bool, float, float]:
        """The largest estate within the risk is best; failing that, the least expected shortage."""
        if self.meets_risk:
            return True, round(self.estate, 2), 0.0
        return False, -round(self.shortage, 2), self.estate

    def improves_on(self, rival: "Candidate") -> bool:
        """Beyond the risk, a smaller shortage must not be bought with a greater chance of one."""
        return self.rank > rival.rank and (self.meets_risk or self.ruin <= rival.ruin)


def judge(model: Model, policy: Policy, caution: int, sample: Sample) -> Candidate:
    found = outcomes(model.problem, follow(model.problem, policy, sample))
    ruin = mean(found.ruin_probability)
    meets = ruin.value + MARGIN * ruin.se <= model.household.risk + 1e-12
    estate, shortage = float(found.estate.mean()), float(found.shortage.mean())
    return Candidate(policy.premium, caution, estate, shortage, ruin.value, meets)


def beats(plan_at: Callable[[int], Candidate], rival: Candidate) -> bool:
    """Whether some caution gives a better plan than the rival. More caution means less risk and estate."""
    if not rival.meets_risk:
        return plan_at(COARSE[-1]).improves_on(rival)
    low, high = -1, len(CAUTIONS)
    while high - low > 1:
        coarse = [caution for caution in COARSE if low < caution < high]  # these are known already
        middle = coarse[(len(coarse) - 1) // 2] if coarse else (low + high) // 2
        plan = plan_at(middle)
        if plan.meets_risk == (plan.estate > rival.estate):
            return plan.meets_risk
        low, high = (low, middle) if plan.meets_risk else (middle, high)
    return False


def policy_for(model: Model, premium: float, caution: int) -> WealthPolicy:
    problem = replace(model.problem, penalty=np.full(model.problem.horizon + 1, CAUTIONS[caution]))
    return backward(problem, model.future.years, premium, model.bounds, RESOLUTION)[0]


class Search:
    """The plans tried so far for one level of spending."""

    def __init__(self, model: Model, sample: Sample, pool: Executor) -> None:
        self.model, self.sample, self.pool = model, sample, pool
        self.tried: dict[tuple[float, int], Candidate] = {}
        self.most = model.household.savings * model.household.annuity.max_share
        self.premiums = sorted({round(self.most * k / STEPS, 2) for k in range(STEPS + 1)})

    def plan(self, premium: float, caution: int) -> Candidate:
        if (premium, caution) not in self.tried:
            policy = policy_for(self.model, premium, caution)
            self.tried[premium, caution] = judge(self.model, policy, caution, self.sample)
        return self.tried[premium, caution]

    def plans(self, premiums: Iterable[float], cautions: Iterable[int]) -> list[Candidate]:
        keys = [(premium, caution) for caution in cautions for premium in premiums]
        return list(self.pool.map(lambda key: self.plan(*key), keys))

    def candidates(self, premium: float | None = None) -> list[Candidate]:
        return [plan for key, plan in sorted(self.tried.items()) if premium in (None, key[0])]

    def best(self, premium: float | None = None) -> Candidate:
        return max(self.candidates(premium), key=lambda plan: plan.rank)

    def to_beat(self) -> Candidate:
        """The best plan with no annuity, made better by what an annuity must be worth."""
        plain = self.best(0.0)
        estate = plain.estate + WORTH * self.model.household.savings
        return replace(plain, estate=estate, shortage=(1 - WORTH) * plain.shortage)

    def advice(self) -> Candidate:
        rival = self.to_beat()
        better = [plan for plan in self.candidates() if plan.improves_on(rival)]
        return max(better, key=lambda plan: plan.rank, default=self.best(0.0))

    def run(self) -> None:
        for done, caution in enumerate(COARSE, 1):
            self.plans(self.premiums, [caution])
            log.info(
                "  tried %d of %d first plans", done * len(self.premiums), len(COARSE) * len(self.premiums)
            )
        log.info("  refining around the best")
        self._least_caution(0.0)
        for premium in sorted(self.premiums[1:], key=lambda premium: self.best(premium).rank, reverse=True):
            self._challenge(premium, self.best())
        for step in (self.most / STEPS / 2, self.most / STEPS / 6):
            centre = self.best()
            nearby = {min(round(centre.premium + k * step, -2), self.premiums[-1]) for k in (-2, -1, 1, 2)}
            # Below the first step, a premium wins or loses by the luck of the grid of cautions.
            large_enough = [premium for premium in sorted(nearby) if premium >= self.most / STEPS]
            list(self.pool.map(partial(self._challenge, rival=centre), large_enough))

    def _challenge(self, premium: float, rival: Candidate) -> None:
        """Refine the plan at this premium, but only if it can beat the rival."""
        if beats(partial(self.plan, premium), rival):
            self._least_caution(premium)

    def _least_caution(self, premium: float) -> None:
        """Bisect for the boldest plan at this premium that meets the risk."""
        known = [plan for caution in range(len(CAUTIONS)) if (plan := self.tried.get((premium, caution)))]
        passing = [plan.caution for plan in known if plan.meets_risk]
        if not passing:
            return
        high = passing[0]
        low = max((plan.caution for plan in known if plan.caution < high), default=-1)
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

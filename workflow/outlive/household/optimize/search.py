"""The search for the claiming ages, the withdrawal rule, the annuity, and the least caution that will do."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from outlive.household.model.build import Model
from outlive.household.model.scenarios import Lifetimes
from outlive.household.optimize.after_tax import sources
from outlive.household.optimize.candidates import Candidate, Candidates
from outlive.household.optimize.premiums import premiums
from outlive.household.optimize.rule_search import tuned_rule
from outlive.household.optimize.strategy import SHORTFALL_PENALTIES, Choice
from outlive.household.optimize.withdrawal_rule import TAXABLE_FIRST

HIGHEST_LEVEL = len(SHORTFALL_PENALTIES) - 1
#: An annuity must be worth this share of the savings, and one of the plan's own variants twice as much.
WORTH = 0.005
RULE_WORTH = 0.001  #: and a withdrawal rule this share, beside spending the taxable account first
#: Of a year's spending. A smaller gain comes from so few paths that its standard error means little.
LEAST_NOISE = 0.001
#: A taxed year takes far longer to simulate, so the search first finds its way on this many of the paths.
ROUGH_PATHS = 1000
ROUNDS = 3  #: at most, of tuning the withdrawal rule and then the claims
SAME = 0.2  #: sizes whose worth differs by less than this part of that are taken as equal


class Pick(NamedTuple):
    """The best plans at one caution."""

    advice: Candidate
    by_offer: list[Candidate]  #: for each annuity that can be bought


def climb(rank: Callable[[int], Any], start: int, count: int, stride: int) -> int:
    """A position in range(count) that ranks no lower than its neighbours."""
    here, ways = start, [1, -1]
    while stride:
        for way in ways:
            there = min(max(here + way * stride, 0), count - 1)
            if rank(there) > rank(here):
                here, ways = there, [way, -way]
                break
        else:
            stride //= 2
    return here


def least(passes: Callable[[int], bool]) -> int | None:
    """The least caution that passes, if more caution never hurts."""
    low, high = -1, 0
    while not passes(high):
        if high == HIGHEST_LEVEL:
            return None
        low, high = high, 4 if high == 0 else HIGHEST_LEVEL
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if passes(middle) else (middle, high)
    return high


class Search:
    def __init__(self, model: Model, lifetimes: Lifetimes, pool: Executor) -> None:
        self.model, self.pool, self.candidates = model, pool, Candidates(model, lifetimes)
        self.rough = (
            Candidates(model, lifetimes.part(0, ROUGH_PATHS)) if model.household.taxes else self.candidates
        )
        self.premiums = {k: found for k in range(len(model.offers)) if (found := premiums(model, k)).sums}
        self.stake = max(
            model.household.total_savings, 1000, *(found.sums[-1] for found in self.premiums.values())
        )
        self._plain: dict[int, Candidate] = {}
        self._picks: dict[int, Pick] = {}

    def _claims(self, candidates: Candidates, choice: Choice, reach: float) -> Choice:
        """Try the ages within reach for one person at a time, until neither's changes. Of equals, the
        earliest wins."""
        options, settled, person = self.model.claim_options, 0, 0
        while settled < len(options):
            before, now, after = choice.claims[:person], choice.claims[person], choice.claims[person + 1 :]
            ages = [age for age in options[person] if abs((age or 0) - (now or 0)) <= reach]
            tried = self.pool.map(
                candidates, [choice._replace(claims=(*before, age, *after)) for age in ages]
            )
            best = max(tried, key=lambda candidate: candidate.value).choice
            choice, settled, person = best, settled + 1 if best == choice else 1, (person + 1) % len(options)
        return choice

    def settled(self, choice: Choice) -> Candidate:
        """With the claims and the withdrawal rule that are best for each other."""
        if self.model.household.taxes is None:
            return self.candidates(self._claims(self.candidates, choice, np.inf))
        for _ in range(ROUNDS):
            ruled = choice._replace(rule=tuned_rule(self.model, choice, self.rough.lifetimes, self.pool))
            choice = self._claims(self.rough, ruled, np.inf)
            if choice == ruled:
                break
        tuned, usual = self.pool.map(self.candidates, [choice, choice._replace(rule=TAXABLE_FIRST)])
        hurdle = self.rough.gain(usual.choice, RULE_WORTH * self.stake)
        clearly_better = tuned.value - usual.value > hurdle + tuned.noise(usual)
        return self.candidates(self._claims(self.candidates, choice if clearly_better else usual.choice, 1))

    def _sized(
        self, choice: Choice, rank: Callable[[Candidate], Any], start: int, stride: int, roughly: bool = False
    ) -> int:
        """The position of a premium that ranks no lower than its neighbours."""
        sums = self.premiums[choice.offer].sums

        def ranked(candidates: Candidates, k: int) -> Any:
            return rank(candidates(choice._replace(premium=sums[k])))

        start = climb(partial(ranked, self.rough), start, len(sums), stride)
        return start if roughly else climb(partial(ranked, self.candidates), start, len(sums), 1)

    def plain(self, penalty_level: int) -> Candidate:
        """The best plan with no annuity."""
        if penalty_level not in self._plain:
            known = min(self._plain, key=lambda other: abs(other - penalty_level), default=None)
            start = Choice(self.model.usual_claims) if known is None else self._plain[known].choice
            self._plain[penalty_level] = self.settled(start._replace(penalty_level=penalty_level))
        return self._plain[penalty_level]

    def hurdle(self, plain: Candidate) -> float:
        """The value that an annuity must add."""
        return max(
            self.candidates.gain(plain.choice, WORTH * self.stake), 1e-9 * self.model.household.spending
        )

    def best_size(self, choice: Choice, plain: Candidate, roughly: bool = False) -> Candidate:
        """From the premium of `choice`, if it has one. Past the limit, an annuity must lower the risk."""
        sizes = self.premiums[choice.offer]

        def candidate(k: int) -> Candidate:
            return self.candidates(choice._replace(premium=sizes.sums[k]))

        def rank(k: int) -> tuple[bool, float]:
            return (True, candidate(k).value) if _safe_enough(candidate(k), plain) else (False, -k)

        start = sizes.nearest(choice.premium or min(sizes.covering, sizes.sums[-1]) / 3)
        best = self._sized(choice, lambda one: one.value, start, 2 if choice.premium else 4, roughly)
        if _safe_enough(candidate(best), plain) or not _safe_enough(candidate(best // 2), plain):
            return candidate(best)
        return candidate(climb(rank, best // 2, len(sizes.sums), 2))

    def buying(self, choice: Choice, offer: int) -> Choice:
        """With that annuity, of no size yet, from the likeliest account."""
        return choice._replace(offer=offer, premium=0.0, source=sources(self.model, offer)[0])

    def best_purchase(
        self, choice: Choice, size: Callable[[Choice], Candidate], rank: Callable[[Candidate], Any]
    ) -> Candidate:
        """Find the `size`; and again, if another account pays better for that one."""
        sized = size(choice)
        others = [sized.choice._replace(source=one) for one in sources(self.model, choice.offer)]
        best = max([sized.choice, *others], key=lambda one: self.rough(one).value)
        return sized if best == sized.choice else max(sized, size(best), key=rank)

    def surplus(self, candidate: Candidate, plain: Candidate, hurdle: float) -> float:
        """What the annuity adds, beyond its hurdle and the noise."""
        if not _safe_enough(candidate, plain):
            return -np.inf
        times = 2 if self.model.offers[candidate.choice.offer].variant else 1
        noise = candidate.noise(plain)
        if noise > 1e-9 * self.model.household.spending:  # the paths differ
            noise = max(noise, LEAST_NOISE * self.model.household.spending)
        return candidate.value - plain.value - times * hurdle - noise

    def _simplest_size(self, best: Candidate, plain: Candidate) -> Candidate:
        """Among sizes that are as good, the smallest; or with no heirs, the one that covers the spending."""
        sizes, found = self.premiums[best.choice.offer], best
        ideal = (
            0 if self.model.household.legacy else int(np.searchsorted(sizes.sums[:-1], sizes.covering - 0.01))
        )
        here = sizes.nearest(best.choice.premium)
        while here != ideal:
            here += 1 if ideal > here else -1
            other = self.candidates(best.choice._replace(premium=sizes.sums[here]))
            unsafe = not _safe_enough(other, plain) or (best.meets_risk and not other.meets_risk)
            if unsafe or other.value < best.value - SAME * self.hurdle(plain):
                break
            found = other
        return found

    def pick(self, penalty_level: int) -> Pick:
        if penalty_level not in self._picks:
            self._picks[penalty_level] = self._pick(penalty_level)
        return self._picks[penalty_level]

    def _pick(self, penalty_level: int) -> Pick:
        plain = self.plain(penalty_level)
        if not self.premiums:
            return Pick(plain, [])
        choices = [self.buying(plain.choice, offer) for offer in self.premiums]
        if self._picks:
            nearest = self._picks[min(self._picks, key=lambda other: abs(other - penalty_level))]
            choices = [
                one.choice._replace(
                    claims=plain.choice.claims, penalty_level=penalty_level, rule=plain.choice.rule
                )
                for one in nearest.by_offer
            ]
        size = partial(self.best_size, plain=plain, roughly=True)

        def rank(candidate: Candidate) -> tuple[bool, float]:
            return _safe_enough(candidate, plain), candidate.value

        found = list(self.pool.map(partial(self.best_purchase, size=size, rank=rank), choices))
        surplus = partial(self.surplus, plain=plain, hurdle=self.hurdle(plain))
        top = max(range(len(found)), key=lambda k: surplus(found[k]))
        found[top] = max(
            found[top], self.best_size(self.settled(found[top].choice).choice, plain), key=surplus
        )
        if surplus(found[top]) <= 0:
            return Pick(plain, found)
        found[top] = self._simplest_size(found[top], plain)
        return Pick(found[top], found)

    def safest_size(self, choice: Choice, roughly: bool = False) -> Candidate:
        """The best size that meets the risk, or else the one that comes nearest."""
        sizes = self.premiums[choice.offer]

        def sized(k: int) -> Choice:
            return choice._replace(premium=sizes.sums[k])

        # Risk can have two valleys along the premium, so look widely first.
        reach = min(1.5 * sizes.covering, sizes.sums[-1])
        starts = [sizes.nearest(share * reach) for share in (0.1, 0.4, 0.7, 1)]
        start = max(starts, key=lambda k: safety(self.rough(sized(k))))
        return (self.rough if roughly else self.candidates)(
            sized(self._sized(choice, safety, start, 2, roughly))
        )

    @cached_property
    def safest(self) -> Candidate:
        """At the utmost caution. The variants that are bought later are left out, to save time."""
        offers, plain = self.model.offers, self.plain(HIGHEST_LEVEL)
        weighed = [k for k in self.premiums if not (offers[k].variant and offers[k].contract.purchase)]
        purchase = partial(self.best_purchase, size=partial(self.safest_size, roughly=True), rank=safety)
        found = list(self.pool.map(purchase, [self.buying(plain.choice, k) for k in weighed]))
        return max([plain, self.safest_size(max(found, key=safety).choice)], key=safety) if found else plain

    @property
    def least_risky(self) -> Candidate:
        """Of all that were tried, the safest among them."""
        return min([self.safest, *self.candidates.in_order()], key=lambda candidate: candidate.ruin)

    @cached_property
    def without_annuity(self) -> Candidate:
        penalty_level = least(lambda penalty_level: self.plain(penalty_level).meets_risk)
        return self.plain(HIGHEST_LEVEL if penalty_level is None else penalty_level)

    @cached_property
    def advice(self) -> Candidate:
        """The best plan at the least caution that meets the risk; failing that, at the utmost."""
        penalty_level = least(lambda penalty_level: self.pick(penalty_level).advice.meets_risk)
        if penalty_level is not None:
            return self.pick(penalty_level).advice
        if not self.safest.meets_risk:
            return self.pick(HIGHEST_LEVEL).advice

        # Caution shrinks shortages, which need not make them rarer; only a plan of lower value does that.
        def at(penalty_level: int) -> Candidate:
            return self.candidates(self.safest.choice._replace(penalty_level=penalty_level))

        return at(least(lambda penalty_level: at(penalty_level).meets_risk) or 0)


def safety(candidate: Candidate) -> tuple[float, float]:
    return -candidate.excess_risk, candidate.value


def _safe_enough(candidate: Candidate, plain: Candidate) -> bool:
    return candidate.meets_risk or candidate.ruin < plain.ruin

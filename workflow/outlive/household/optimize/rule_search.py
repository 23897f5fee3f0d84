"""The search for a withdrawal rule, one number at a time."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np

from outlive.household.evaluate.metrics import expected_utility
from outlive.household.model.build import Model
from outlive.household.model.scenarios import Lifetimes
from outlive.household.optimize.strategy import Choice, fit
from outlive.household.optimize.withdrawal_rule import (
    FREE_GAINS,
    LEVELS,
    ORDERS,
    TAXABLE_FIRST,
    Rule,
    draws,
    last_claim,
    phases,
)

PATHS = 500  #: they are evenly spread, and every rule meets the same ones
TIE = 1e-7  #: of a year's spending. A rule that gains less is no better
#: The levels of the first rules tried: one before Social Security, and a lower one with it.
FIRST_LEVELS = tuple(LEVELS.index(level) for level in (0, 1, 1.5, 2, 2.5, 3, 4))


def _moved(rule: Rule, levels: dict[int, int]) -> list[Rule]:
    """With these levels, by phase; nothing if one is off the scale."""
    if not all(0 <= level <= FREE_GAINS for level in levels.values()):
        return []
    return [rule._replace(levels=tuple(levels.get(phase, level) for phase, level in enumerate(rule.levels)))]


def _steps(rule: Rule, phase: int) -> Iterator[Rule]:
    here = rule.levels[phase]
    near = FIRST_LEVELS if here == FREE_GAINS else range(here - 2, here + 3)
    for level in (*near, FREE_GAINS):
        yield from _moved(rule, {phase: level})


def _other_ways(rule: Rule, lived: list[int]) -> Iterator[Rule]:
    """Other orders, and steps in two phases at once: what one does not draw, another must."""
    yield from (rule._replace(order=order) for order in range(len(ORDERS)))
    for one, other in combinations(lived, 2):
        for step in (-1, 1):
            yield from _moved(rule, {one: rule.levels[one] + step, other: rule.levels[other] - step})


def tuned_rule(model: Model, choice: Choice, lifetimes: Lifetimes, pool: Executor) -> Rule:
    """From the rule of the `choice`. If that is untuned, it looks widely first: the tax on Social Security
    and Medicare's tiers give the value several peaks."""
    strategy, lifetimes = fit(model, choice), lifetimes.part(0, PATHS)
    taxes, tie = strategy.taxes, TIE * model.household.spending
    assert taxes is not None

    @cache
    def value(rule: Rule) -> float:
        model.tick()
        ruled = taxes._replace(draws=draws(model, choice.claims, rule))
        return expected_utility(replace(strategy, taxes=ruled), lifetimes)

    def best(rule: Rule, others: Iterable[Rule]) -> Rule:
        """Of equals, the first."""
        rules = list(dict.fromkeys([rule, *others]))
        values = np.array(list(pool.map(value, rules)))
        return rules[int(np.argmax(values >= values.max() - tie))]

    def climbed(rule: Rule) -> Rule:
        while True:
            start = rule
            for phase in lived:
                rule = best(rule, _steps(rule, phase))
            if rule == start and (rule := best(rule, _other_ways(rule, lived))) == start:
                return rule

    by_date = phases(model, choice.claims)
    lived = np.unique(by_date).tolist() if any(model.household.balances("traditional")) else []
    if choice.rule != TAXABLE_FIRST or not lived:
        return climbed(choice.rule)

    claimed, starts = by_date[min(last_claim(model, choice.claims), model.horizon)], []
    for lows in (FIRST_LEVELS[:1], FIRST_LEVELS[1:]):  # keeping the benefits out of tax is a peak of its own
        pairs = [(low, high) for low in lows for high in FIRST_LEVELS if high >= low]
        levels = [{phase: high if phase < claimed else low for phase in lived} for low, high in pairs]
        first, *others = [rule for one in levels for rule in _moved(Rule(order=1), one)]
        starts.append(best(first, others))
    return best(TAXABLE_FIRST, map(climbed, starts))

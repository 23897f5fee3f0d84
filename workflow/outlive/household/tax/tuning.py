"""The search for a withdrawal rule, one number at a time."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from functools import cache

import numpy as np

from outlive.household.assess import value_of
from outlive.household.model import Model
from outlive.household.sample import Sample
from outlive.household.strategy import Choice, fit
from outlive.household.tax.rule import FREE_GAINS, LEVELS, ORDERS, TAXABLE_FIRST, Rule, draws, phases

TIE = 1e-7  #: of a year's spending. A rule that gains less is no better
NEAR = (-1, 1, -2, 2)


def tuned_rule(model: Model, choice: Choice, sample: Sample, pool: Executor) -> Rule:
    """From the rule of the `choice`. If that is untuned, every level is tried: the tax on Social Security
    and Medicare's tiers give the value several peaks."""
    strategy = fit(model, choice)
    taxes, tie = strategy.taxes, TIE * model.household.spending
    assert taxes is not None

    @cache
    def value(rule: Rule) -> float:
        model.tick()
        ruled = taxes._replace(draws=draws(model, choice.claims, rule))
        return value_of(replace(strategy, taxes=ruled), sample)

    def best(rule: Rule, others: Iterable[Rule]) -> Rule:
        """Of equals, the first."""
        rules = [rule, *others]
        values = np.array(list(pool.map(value, rules)))
        return rules[int(np.argmax(values >= values.max() - tie))]

    def at(rule: Rule, phase: int, levels: Iterable[int]) -> list[Rule]:
        before, after = rule.levels[:phase], rule.levels[phase + 1 :]
        return [Rule((*before, level, *after), rule.order) for level in levels if 0 <= level <= FREE_GAINS]

    rule, lived = choice.rule, np.unique(phases(model, choice.claims)).tolist()
    if not any(model.household.balances("traditional")):
        lived = []
    if rule == TAXABLE_FIRST and lived:
        even = [(level,) * len(rule.levels) for level in range(1, len(LEVELS), 2)]
        rule = best(rule, [Rule(levels, order) for levels in even for order in (1, 2)])
        for phase in lived:
            rule = best(rule, at(rule, phase, range(FREE_GAINS + 1)))
    while True:
        start = rule
        rule = best(rule, [rule._replace(order=order) for order in range(len(ORDERS))])
        for phase in lived:
            here = rule.levels[phase]
            near = range(FREE_GAINS // 2) if here == FREE_GAINS else [here + step for step in NEAR]
            rule = best(rule, at(rule, phase, [*near, FREE_GAINS]))
        if rule == start:
            return rule

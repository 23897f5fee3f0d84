"""A local search for the best withdrawal rule, which changes one or two of its numbers at a time."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import replace
from functools import cache, partial
from itertools import combinations

import numpy as np

from outlive.household.model.build import Model
from outlive.household.model.scenarios import Lifetimes
from outlive.household.optimize import withdrawal_rule as rules
from outlive.household.optimize.strategy import Choice, fit
from outlive.household.optimize.withdrawal_rule import ORDERS, ZERO_GAINS_RATE, WithdrawalRule

PATHS = 200  #: So few will do, because they are evenly spread and every rule meets the same ones.
#: Each rule is first tried on this many of them. Of those that then lead the rule at hand, so many go on.
FIRST_PATHS, FINALISTS = 50, 3
TIE = 1e-4  #: A rule that gains less than this share of the savings is no better.
#: The first rules tried have one of these ceilings before Social Security, and a lower one with it.
FIRST_CEILINGS = tuple(rules.CEILINGS.index(ceiling) for ceiling in (0, 1, 1.5, 2, 2.5, 3, 4))


def _with_ceilings(rule: WithdrawalRule, by_phase: dict[int, int]) -> Iterator[WithdrawalRule]:
    """Yield the rule with these ceilings, unless one is off the scale."""
    if all(0 <= ceiling <= ZERO_GAINS_RATE for ceiling in by_phase.values()):
        yield rule._replace(
            ceilings=tuple(by_phase.get(phase, old) for phase, old in enumerate(rule.ceilings))
        )


def _single_moves(rule: WithdrawalRule, phase: int) -> Iterator[WithdrawalRule]:
    here = rule.ceilings[phase]
    near = FIRST_CEILINGS if here == ZERO_GAINS_RATE else range(here - 2, here + 3)
    for ceiling in (*near, ZERO_GAINS_RATE):
        yield from _with_ceilings(rule, {phase: ceiling})


def _other_moves(rule: WithdrawalRule, lived: list[int]) -> Iterator[WithdrawalRule]:
    """Yield other orders, and moves in two phases at once, since what one does not draw another must."""
    yield from (rule._replace(order=order) for order in ORDERS)
    for one, other in combinations(lived, 2):
        for step in (-1, 1):
            yield from _with_ceilings(
                rule, {one: rule.ceilings[one] + step, other: rule.ceilings[other] - step}
            )


def _other_options(model: Model, rule: WithdrawalRule) -> Iterator[WithdrawalRule]:
    if model.located:
        yield from (rule._replace(sales=rule.sales._replace(tolerance=one)) for one in rules.TOLERANCES)
        yield from (rule._replace(sales=rule.sales._replace(pace=one)) for one in rules.PACES)
    if model.tax_facts.rows["years_left"].any():
        yield from (rule._replace(spread=spread) for spread in rules.SPREADS)
    if model.tax_facts.state["taxes"].any() and all(model.household.balances("traditional")):
        yield rule._replace(shared=not rule.shared)
    if model.tax_facts.cover["enrolled"].any():
        yield from (rule._replace(income_cap=cap) for cap in rules.INCOME_CAPS)
        yield from (rule._replace(uncapped_years=years) for years in rules.UNCAPPED_YEARS)


def best_rule(model: Model, choice: Choice, lifetimes: Lifetimes, pool: Executor) -> WithdrawalRule:
    """Climb from the rule of the `choice`.

    If that is still the conventional one, look widely first, because the tax on Social Security and the IRMAA
    tiers give the utility several peaks.
    """
    strategy, lifetimes, household = fit(model, choice), lifetimes.part(0, PATHS), model.household
    richer = strategy.with_savings((1 + TIE) * household.total_savings)
    tie = max(
        richer.expected_utility(lifetimes) - strategy.expected_utility(lifetimes), 1e-7 * household.spending
    )
    taxes, by_date = strategy.taxes, rules.phases(model, choice.claims)
    paid_in = model.tax_facts.facts["to_traditional"].any() or model.tax_facts.facts["from_employer"].any()
    to_draw = any(row.balance and row.treatment.required for row in household.rows)
    lived = np.unique(by_date).tolist() if paid_in or to_draw else []
    assert taxes is not None

    @cache
    def utility(paths: int, rule: WithdrawalRule) -> float:
        model.tick()
        ruled = taxes._replace(ceilings=rules.ceilings_of(model, by_date, rule))
        return replace(strategy, taxes=ruled).expected_utility(lifetimes.part(0, paths))

    def best(rule: WithdrawalRule, others: Iterable[WithdrawalRule]) -> WithdrawalRule:
        """Of rules that are equally good, the first wins."""
        tried = list(dict.fromkeys([rule, *others]))
        at_first = np.array(list(pool.map(partial(utility, FIRST_PATHS), tried)))
        leading = [k for k in np.argsort(-at_first, kind="stable")[:FINALISTS] if at_first[k] > at_first[0]]
        finalists = [rule, *(tried[k] for k in sorted(leading))]
        utilities = np.array(list(pool.map(partial(utility, PATHS), finalists)))
        return finalists[int(np.argmax(utilities >= utilities.max() - tie))]

    def climbed(rule: WithdrawalRule) -> WithdrawalRule:
        while True:
            start = rule
            for phase in lived:
                rule = best(rule, _single_moves(rule, phase))
            if rule == start:
                rule = best(rule, [*_other_moves(rule, lived), *_other_options(model, rule)])
            if rule == start:
                return rule

    if choice.rule != choice.rule.conventional or not lived:
        return climbed(choice.rule)
    tuned = best(choice.rule, _other_options(model, choice.rule))
    usual = tuned.conventional
    bases = [usual._replace(order=ORDERS[1], spread=tuned.spread)]
    if household.on_marketplace:
        bases += [
            bases[0]._replace(income_cap=rules.INCOME_CAPS[1], uncapped_years=years) for years in (0, 1)
        ]
    claimed, starts = by_date[min(rules.last_claim(model, choice.claims), model.horizon)], []
    # Keeping the benefits untaxed is a peak of its own.
    for lows in (FIRST_CEILINGS[:1], FIRST_CEILINGS[1:]):
        pairs = [(low, high) for low in lows for high in FIRST_CEILINGS if high >= low]
        ceilings = [{phase: high if phase < claimed else low for phase in lived} for low, high in pairs]
        first, *others = [rule for base in bases for one in ceilings for rule in _with_ceilings(base, one)]
        starts.append(best(first, others))
    return best(usual, map(climbed, starts))

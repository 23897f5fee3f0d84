"""A rule for withdrawals: a few numbers, which are tuned by simulation."""

from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.household.engine.simulate import Draws
from outlive.household.law.figures import law
from outlive.household.law.tax_year import MEDICARE_LAG
from outlive.household.model.benefits import ClaimAges
from outlive.household.model.build import Model

#: Levels of taxable income, counted in brackets: 0 uses up the deductions, and 1.5 fills the first bracket
#: and half of the second. The first stands for no level, so that only the RMD is drawn unasked.
LEVELS = (-1, 0, 0.5, 1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.25, 3.5, 3.75, 4, 5, 6)
#: One more level, after those: the top of the bracket in which gains are free, with the gains counted.
FREE_GAINS = len(LEVELS)
#: In which the first four `Pots` pay for spending: 0 is taxable, 1 planned, 2 Roth and 3 more traditional.
ORDERS = ((0, 1, 3, 2), (0, 1, 2, 3), (1, 0, 2, 3), (1, 2, 0, 3))
PHASES = 5  #: see `phases`


class Rule(NamedTuple):
    levels: tuple[int, ...] = (0,) * PHASES  #: for each, an index into LEVELS, or FREE_GAINS
    order: int = 0  #: and one into ORDERS


TAXABLE_FIRST = Rule()  #: then traditional, and then Roth, with no conversions


def last_claim(model: Model, claims: ClaimAges) -> int:
    """The date from which all Social Security is paid."""
    waits = [claim - one.age for one, claim in zip(model.household.people, claims, strict=True) if claim]
    entered = np.sum(model.budget.social_security, axis=0)[:, 0] > 0
    return int(np.ceil(max([*waits, entered.argmax()])))


def phases(model: Model, claims: ClaimAges) -> Array:
    """How many of four dates have passed, at each date: the last claim of Social Security; and for the owner
    of the larger traditional account, the end of the penalty, the first income that Medicare looks at, and
    the first RMD."""
    household, rules = model.household, law().accounts
    age = household.people[int(np.argmax(household.balances("traditional")))].age
    ages = rules.penalty_until, law().medicare.age - MEDICARE_LAG, rules.first_rmd_age(household.year - age)
    turns = [last_claim(model, claims), *(turn - age for turn in ages)]
    return (np.arange(model.horizon + 1)[:, None] >= turns).sum(axis=1)


def _income_levels(model: Model) -> Array:
    """In today's dollars, by level and state. A survivor fills the same, narrower, brackets."""
    columns = []
    for one in model.schedules[0]:
        levels = np.interp(LEVELS, range(len(one["brackets"])), one["brackets"], left=-1)
        columns.append([*levels, one["gains_brackets"][0]])
    return np.column_stack(columns)


def draws(model: Model, claims: ClaimAges, rule: Rule) -> Draws:
    levels = np.take(rule.levels, phases(model, claims))
    return Draws(_income_levels(model)[levels], levels == FREE_GAINS, ORDERS[rule.order])

"""The plans tried for one household, all on the same lifetimes."""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.core.measures import mean
from outlive.household.engine.statistics import spells_below, totals
from outlive.household.evaluate.metrics import batches, expected_utility
from outlive.household.model.build import Model
from outlive.household.model.scenarios import Lifetimes
from outlive.household.optimize.strategy import Choice, fit

#: A plan meets the risk only by this many standard errors, so that it should on fresh paths too.
MARGIN = 2.0
GROUPS = 20  #: of lifetimes, whose means give the noise in a difference between two plans


@dataclass(frozen=True, eq=False)
class Candidate:
    choice: Choice
    value: float
    by_group: Array
    estate: float
    shortage: float  #: expected dollars missed while alive
    ruin: float
    excess_risk: float  #: how far the ruin, with its margin, is above the household's limit; else 0

    @property
    def meets_risk(self) -> bool:
        return not self.excess_risk

    def noise(self, other: "Candidate") -> float:
        """In the difference of their values."""
        return MARGIN * mean(self.by_group - other.by_group).se


class Candidates:
    def __init__(self, model: Model, lifetimes: Lifetimes) -> None:
        self.model, self.lifetimes = model, lifetimes
        self.tried: dict[Choice, Candidate] = {}
        self._gains: dict[tuple[Choice, float], float] = {}

    def __call__(self, choice: Choice) -> Candidate:
        if choice not in self.tried:
            self.tried[choice] = self._judge(choice)
        return self.tried[choice]

    def _judge(self, choice: Choice) -> Candidate:
        strategy, columns = fit(self.model, choice), []
        for part, simulated in batches(strategy, self.lifetimes):
            total = totals(strategy.cash, strategy.preferences, part, simulated)
            short = spells_below(strategy.cash.essential, part, simulated)
            columns.append((total.value, total.estate, short.dollars, short.chance))
        values, estates, shortages, chances = np.hstack(columns)
        ruin = mean(chances)
        excess = round(ruin.value + MARGIN * ruin.se - self.model.household.risk, 12)
        by_group = np.array([group.mean() for group in np.array_split(values, GROUPS)])
        return Candidate(
            choice, values.mean(), by_group, estates.mean(), shortages.mean(), ruin.value, max(excess, 0)
        )

    def gain(self, choice: Choice, dollars: float) -> float:
        """What that much more savings would add to the plan's value."""
        if (choice, dollars) not in self._gains:
            richer = fit(self.model, choice).with_savings(self.model.household.total_savings + dollars)
            self._gains[choice, dollars] = max(
                expected_utility(richer, self.lifetimes) - self(choice).value, 0
            )
        return self._gains[choice, dollars]

    def in_order(self) -> list[Candidate]:
        """One that does not depend on the threads."""
        return sorted(self.tried.values(), key=lambda candidate: str(candidate.choice))

    def frontier(self, most: int) -> list[Candidate]:
        """Plans that no other beats on both estate and shortage, thinned to `most`."""
        efficient: list[Candidate] = []
        for candidate in sorted(self.in_order(), key=lambda one: (one.shortage, -one.estate)):
            if not efficient or candidate.estate > efficient[-1].estate + 1:
                efficient.append(candidate)
        marks = np.linspace(efficient[0].estate, efficient[-1].estate, most)
        return list(dict.fromkeys(min(efficient, key=lambda one: abs(one.estate - mark)) for mark in marks))

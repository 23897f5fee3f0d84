"""How a chosen plan fares on paths that played no part in choosing it, and in history."""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.core.measures import mean, missed_share, outcomes, weighted_quantiles
from outlive.core.policy import Policy
from outlive.core.scenarios import along
from outlive.core.simulate import simulate
from outlive.household.model import Model
from outlive.household.sample import Sample, follow


@dataclass(frozen=True)
class Assessment:
    """Money is in today's dollars. The last four describe the lifetimes that run short, if any do."""

    ruin_probability: float
    ruin_probability_se: float
    estate: float
    estate_se: float
    median_estate: float  #: over markets and dates of death
    shortage: float  #: expected dollars missed while alive
    first_short_age: float | None = None  #: median
    short_years: float | None = None  #: mean number of years with a shortage
    short_depth: float | None = None  #: mean dollars missed in such a year
    income_left: float | None = None  #: median income in such a year


def assess(model: Model, policy: Policy, sample: Sample) -> Assessment:
    problem = model.problem
    trajectory = follow(problem, policy, sample)
    found = outcomes(problem, trajectory)
    alive, death = problem.survival(sample.states)
    ruin, estate, shortage = mean(found.ruin_probability), mean(found.estate), float(found.shortage.mean())
    median = float(weighted_quantiles(trajectory.value, death, (0.5,))[0])
    always = ruin.value, ruin.se, estate.value, estate.se, median, shortage
    if not ruin.value:
        return Assessment(*always)
    short = alive * (missed_share(problem, trajectory) > 0)
    first = weighted_quantiles(short.argmax(axis=1), short.max(axis=1), (0.5,))[0]
    years = float(short.sum(axis=1).mean())
    income = float(weighted_quantiles(trajectory.income[short > 0], short[short > 0], (0.5,))[0])
    return Assessment(*always, int(problem.age + first), years / ruin.value, shortage / years, income)


def fans(model: Model, policy: Policy, sample: Sample) -> dict[str, Array]:
    """Quantiles among the living, (levels, dates), while at least 2% of households are."""
    problem = model.problem
    trajectory = simulate(problem, policy, sample.paths, sample.states)
    alive, _ = problem.survival(sample.states)
    dates = np.flatnonzero(alive.mean(axis=0) >= 0.02)
    paid = problem.spending[np.arange(problem.horizon + 1), sample.states] - trajectory.shortage
    series = {"wealth": trajectory.value, "spending": paid, "income": trajectory.income}
    return {
        name: np.array([weighted_quantiles(v[:, t], alive[:, t]) for t in dates]).T
        for name, v in series.items()
    }


def replay(model: Model, policy: Policy) -> list[tuple[int, int, int]]:
    """(start year, years paid in full before the first shortage, years available), with everyone alive."""
    years, horizon = model.actual.years, model.problem.horizon
    rows = np.minimum(np.add.outer(np.arange(len(years)), np.arange(horizon)), len(years) - 1)
    short = missed_share(model.problem, simulate(model.problem, policy, along(model.actual, rows))) > 0
    available = np.minimum(np.arange(len(years), 0, -1), horizon)
    funded = np.minimum(np.where(short.any(axis=1), short.argmax(axis=1), horizon), available)
    return list(zip(years.tolist(), funded.tolist(), available.tolist(), strict=True))

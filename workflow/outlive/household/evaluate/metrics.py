"""How a strategy fares on a sample of lifetimes, and in history."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.core.measures import mean, weighted_quantiles
from outlive.household.engine.statistics import (
    HISTOGRAM_CELLS,
    NEGLIGIBLE,
    Spells,
    Totals,
    add_to_histograms,
    median,
    spells_below,
    totals,
)
from outlive.household.engine.steps import SimulatedPaths
from outlive.household.model.build import Model
from outlive.household.model.scenarios import Lifetimes, historical_lifetimes
from outlive.household.optimize.strategy import Strategy

BATCH = 500  #: lifetimes simulated at once, so that their course stays in the processor's cache
FAN_PATHS = 5000  #: enough for a picture


@dataclass(frozen=True)
class Metrics:
    """Money is in today's dollars. To run short is to fall below the essential; a cut, below the wanted."""

    ruin_probability: float
    ruin_probability_se: float
    estate: float
    estate_se: float
    median_estate: float  #: over markets and dates of death
    shortage: float  #: expected dollars missed while alive
    first_short_age: int | None  #: median, among the lifetimes that run short
    short_years: float | None  #: their mean number of years with a shortage
    short_depth: float | None  #: mean dollars missed in such a year
    income_left: float | None  #: median income in such a year
    mean_spending: float  #: over the years alive, without the expenses
    cut_probability: float
    first_cut_age: int | None  #: the same three, for cuts
    cut_years: float | None
    cut_depth: float | None
    value: float  #: what the plan maximises
    lifetime_tax: float  #: expected, with Medicare's surcharges and without the heirs'


def batches(strategy: Strategy, lifetimes: Lifetimes) -> Iterator[tuple[Lifetimes, SimulatedPaths]]:
    for first in range(0, lifetimes.paths, BATCH):
        part = lifetimes.part(first, first + BATCH)
        yield part, strategy.simulate(part)


def _typical(age: int, spells: Spells) -> tuple[int | None, float | None, float | None]:
    """When they start, how many years they take, and how deep they go."""
    if not spells.chance.any():
        return None, None, None
    first = weighted_quantiles(spells.first, spells.chance, (0.5,))[0]
    years = float(spells.years.sum())
    return int(age + first), years / float(spells.chance.sum()), float(spells.dollars.sum()) / years


def measure(model: Model, strategy: Strategy, lifetimes: Lifetimes) -> Metrics:
    model.tick()
    cash, (estates, incomes) = strategy.cash, np.zeros((2, HISTOGRAM_CELLS, 2))
    sums, shorts, cuts = [], [], []
    for part, simulated in batches(strategy, lifetimes):
        sums.append(totals(cash, strategy.preferences, part, simulated))
        shorts.append(spells_below(cash.essential, part, simulated))
        cuts.append(spells_below(cash.target, part, simulated))
        add_to_histograms(cash, part, simulated, estates, incomes)
    total, short, cut = Totals(*np.hstack(sums)), Spells(*np.hstack(shorts)), Spells(*np.hstack(cuts))
    ruin, estate = mean(short.chance), mean(total.estate)
    first_short, short_years, short_depth = _typical(model.age, short)
    first_cut, cut_years, cut_depth = _typical(model.age, cut)
    return Metrics(
        ruin_probability=ruin.value,
        ruin_probability_se=ruin.se,
        estate=estate.value,
        estate_se=estate.se,
        median_estate=median(estates),
        shortage=float(short.dollars.mean()),
        first_short_age=first_short,
        short_years=short_years,
        short_depth=short_depth,
        income_left=median(incomes) if ruin.value else None,
        mean_spending=float(total.spent.sum() / total.years.sum()),
        cut_probability=float(cut.chance.mean()),
        first_cut_age=first_cut,
        cut_years=cut_years,
        cut_depth=cut_depth,
        value=float(total.value.mean()),
        lifetime_tax=float(total.tax.mean()),
    )


def expected_utility(strategy: Strategy, lifetimes: Lifetimes) -> float:
    sums = (
        totals(strategy.cash, strategy.preferences, *batch).value.sum()
        for batch in batches(strategy, lifetimes)
    )
    return float(sum(sums) / lifetimes.paths)


def fans(strategy: Strategy, lifetimes: Lifetimes) -> dict[str, Array]:
    """Quantiles among the living, (levels, dates), while at least 2% of households are."""
    lifetimes = lifetimes.part(0, FAN_PATHS)
    simulated, alive = strategy.simulate(lifetimes), lifetimes.alive[:, lifetimes.scenario]
    dates = np.flatnonzero(alive.mean(axis=1) >= 0.02)
    series = {
        "wealth": simulated.wealth,
        "spending": np.maximum(simulated.spent, 0),
        "income": simulated.income,
    }
    return {
        name: np.array([weighted_quantiles(values[t], alive[t]) for t in dates]).T
        for name, values in series.items()
    }


def replay(model: Model, strategy: Strategy) -> list[tuple[int, int, int]]:
    """(start year, years before the first shortage, years available), with everyone alive."""
    years, horizon = model.history.years, model.horizon
    rows = np.minimum(np.add.outer(np.arange(len(years)), np.arange(horizon)), len(years) - 1)
    simulated = strategy.simulate(historical_lifetimes(model.history, rows, model.mortality_scenarios))
    short = simulated.spent < (1 - NEGLIGIBLE) * strategy.cash.essential[:, :1]
    available = np.minimum(np.arange(len(years), 0, -1), horizon)
    funded = np.minimum(np.where(short.any(axis=0), short.argmax(axis=0), horizon), available)
    return list(zip(years.tolist(), funded.tolist(), available.tolist(), strict=True))

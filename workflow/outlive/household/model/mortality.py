"""Who is alive: the states of one person or a couple, whose deaths are independent."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from outlive.core.arrays import Array


def living(people: int) -> Array:
    """For each state, whether each person is alive, (states, people). State 0 is everyone."""
    return np.array([[True]] if people == 1 else [[True, True], [True, False], [False, True]])


def scaled(mortality: Array, multiplier: float) -> Array:
    """q(x) with the force of mortality multiplied, which keeps it a probability."""
    return 1 - (1 - mortality) ** multiplier


def projected(mortality: Array, improvement: Array, years_on: int) -> Array:
    """A cohort's q from a period table's, which is `years_on` years old when the cohort starts.

    Both arrays run from the cohort's age now. `improvement` is the yearly fall in q. Certain death stays.
    """
    falls = np.r_[improvement, np.zeros(len(mortality))][: len(mortality)]
    cohort = mortality * (1 - falls) ** (years_on + np.arange(len(mortality)))
    return np.where(mortality < 1, np.minimum(cohort, 1), 1.0)


def by_age(file: Path, column: str, age: int) -> Array:
    """A column of a shipped table, from that age on."""
    table = np.genfromtxt(file, delimiter=",", names=True)
    return table[column][table["age"] >= age]


def survival(mortality: Array) -> Array:
    """The chance of living 0, 1, … more years."""
    return np.r_[1, np.cumprod(1 - mortality)]


def life_expectancy(mortality: Array) -> float:
    """Years still to live, with deaths in the middle of their year."""
    return float(survival(mortality).sum() - 0.5)


def years_reached(mortality: Array, share: float) -> int:
    """The most whole years that at least this share of people live."""
    return int((survival(mortality) >= share).sum() - 1)


def transitions(mortalities: list[Array]) -> Array:
    """The chance of each state next year, (T, states, states), until the last table ends."""
    horizon, alive = max(map(len, mortalities)), living(len(mortalities))
    result = np.ones((horizon, len(alive), len(alive)))
    for person, rates in enumerate(mortalities):
        q = np.r_[rates, np.ones(horizon - len(rates))][:, None, None]
        before, after = alive[:, None, person], alive[None, :, person]
        result *= np.where(before, np.where(after, 1 - q, q), ~after)
    return result


def state_chances(transition: Array) -> Array:
    """The chance of being in each state at each date, (T + 1, states)."""
    chances = [np.eye(transition.shape[1])[0]]
    for step in transition:
        chances.append(chances[-1] @ step)
    return np.array(chances)


def owner_share(people: int, owner: int, survivor: float) -> Array:
    """The share of an income that each state receives: all while its owner lives, then `survivor`."""
    return np.where(living(people)[:, owner], 1.0, survivor)


@dataclass(frozen=True)
class MortalityScenarios:
    """Each way in which a household can pass through its states, given that someone lives.

    In fate 0 nobody is ever widowed. A couple has one more for each survivor and each first date alone.
    The last death is not drawn: every measure averages over it, by `alive`.
    """

    states: Array  #: (T + 1, fates)
    alive: Array  #: the chance that anyone is, (T + 1, fates)
    chance: Array  #: (fates,)

    def by_state(self, amounts: Array) -> Array:
        """The mean in each state, (T + 1, states), of amounts by date and fate."""
        weights = (self.chance * self.alive)[..., None] * np.eye(self.states.max() + 1)[self.states]
        means = (weights * amounts[..., None]).sum(axis=1) / np.maximum(weights.sum(axis=1), 1e-300)
        means[0, 1:] = means[1, 1:]  # nobody starts widowed
        return means


def mortality_scenarios(transition: Array) -> MortalityScenarios:
    horizon, count = transition.shape[:2]
    dates, survives = np.arange(horizon + 1)[:, None], transition.sum(axis=2)
    widowed = [state * (dates > np.arange(horizon)) for state in range(1, count)]
    states = np.hstack([np.zeros_like(dates), *widowed])
    alive = np.cumprod(np.vstack([np.ones(states.shape[1]), survives[dates[:-1], states[:-1]]]), axis=0)
    parting = transition[:, 0, 1:] / np.maximum(survives[:, :1], 1e-300)
    together = np.r_[1, np.cumprod(np.maximum(1 - parting.sum(axis=1), 0))]
    return MortalityScenarios(states, alive, np.r_[together[-1], (together[:-1, None] * parting).T.ravel()])

"""Simulated lifetimes: each is some years of history, long-run means of its own, and a fate.

They are drawn from a scrambled Halton sequence, which covers the possibilities more evenly than
independent draws. Each lifetime has the right distribution, and averages depend less on the seed.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from outlive.core.arrays import Array
from outlive.core.returns import History
from outlive.core.scenarios import stream
from outlive.household.model.market import ReturnModel, real_logs
from outlive.household.model.mortality import MortalityScenarios

EVEN_DIMENSIONS = 24  #: later ones matter little, and are drawn independently


class Lifetimes(NamedTuple):
    growth: Array  #: of a dollar in each asset, after inflation, in each year of the history, (K, N)
    erosion: Array  #: 1 / (1 + inflation) in each, (K,)
    years: Array  #: which of them each path meets, (paths, T)
    own_growth: Array  #: each path's yearly factor on the growth, (paths, N)
    own_erosion: Array  #: and on the erosion, (paths,)
    mortality_scenario: Array  #: (paths,)
    states: Array  #: as in `Fates`
    alive: Array

    @property
    def paths(self) -> int:
        return len(self.mortality_scenario)

    def part(self, first: int, last: int) -> "Lifetimes":
        rows = slice(first, last)
        return self._replace(
            years=self.years[rows],
            own_growth=self.own_growth[rows],
            own_erosion=self.own_erosion[rows],
            mortality_scenario=self.mortality_scenario[rows],
        )

    def prices(self) -> Array:
        """The price level at each date, (paths, T + 1)."""
        yearly = self.erosion[self.years] * self.own_erosion[:, None]
        return 1 / np.c_[np.ones(self.paths), yearly.cumprod(axis=1)]


def even_points(count: int, dimensions: int, rng: np.random.Generator) -> Array:
    """Uniform on the unit cube, (count, dimensions). SciPy's take a tenth of a plan's time to import.

    More dimensions leave the first ones as they were, so households of any age meet the same markets.
    """
    primes = [n for n in range(2, 100) if all(n % d for d in range(2, n))][:EVEN_DIMENSIONS]
    points = np.empty((count, dimensions))
    for k, own in enumerate(rng.spawn(dimensions)):
        digits = np.zeros(1)
        while k < len(primes) and len(digits) < count:
            digits = (digits + own.permutation(primes[k])[:, None] / (primes[k] * len(digits))).ravel()
        points[:, k] = digits[:count] + own.random(count) / len(digits)
    return np.clip(points, 1e-12, 1 - 1e-12)


def along(history: History, years: Array, mortality_scenarios: MortalityScenarios) -> Lifetimes:
    """The lifetimes that meet these years as they were, with everyone alive."""
    logs, count = real_logs(history), len(years)
    return Lifetimes(
        growth=np.exp(logs[:, :-1]),
        erosion=np.exp(-logs[:, -1]),
        years=np.ascontiguousarray(years, dtype=np.int16),
        own_growth=np.ones((count, len(history.assets))),
        own_erosion=np.ones(count),
        mortality_scenario=np.zeros(count, dtype=np.int64),
        states=mortality_scenarios.states,
        alive=mortality_scenarios.alive,
    )


def draw_lifetimes(
    return_model: ReturnModel,
    mortality_scenarios: MortalityScenarios,
    count: int,
    seed: int,
    name: str,
    horizon: int = 0,
) -> Lifetimes:
    """Over the years of the `fates`, unless a `horizon` is given."""
    logs, t = real_logs(return_model.years), np.arange(horizon or len(mortality_scenarios.states) - 1)
    doubt = np.zeros((1, logs.shape[1])) if return_model.doubt is None else return_model.doubt
    early = 3  # runs. The first dimensions are the most even, so they go to what matters most
    runs, length = max(t[-1] // return_model.block + 1, early), len(logs)
    points = even_points(count, 1 + runs + len(doubt), stream(seed, name))
    starts = np.c_[points[:, :early], points[:, early + 1 + len(doubt) :]]
    luck, means = points[:, early], points[:, early + 1 : early + 1 + len(doubt)]

    run_returns = sum(np.roll(logs[:, :-1].sum(axis=1), -k) for k in range(return_model.block))
    worst_first = np.argsort(np.round(run_returns, 9), kind="stable").astype(np.int16)
    first_years = worst_first[(starts * length).astype(int)]
    years = (first_years[:, t // return_model.block] + (t % return_model.block).astype(np.int16)) % length
    own = ndtri(means) @ doubt
    return along(return_model.years, years, mortality_scenarios)._replace(
        own_growth=np.exp(own[:, :-1]),
        own_erosion=np.exp(-own[:, -1]),
        mortality_scenario=np.searchsorted(
            mortality_scenarios.chance.cumsum() / mortality_scenarios.chance.sum(), luck
        ),
    )

"""From trajectories to estate, ETS and risk, with standard errors. docs/model.md defines each."""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.core.problem import RetireeProblem
from outlive.core.simulate import Trajectory

#: A shortage below this share of the year's spending is a solver's rounding, not ruin.
NEGLIGIBLE = 1e-5
TAIL = 0.05  #: of the estate's percentile and CVaR
FAN = (0.05, 0.25, 0.5, 0.75, 0.95)


@dataclass(frozen=True)
class Estimate:
    value: float
    influence: Array  #: each path's first-order effect on the value; for a mean, the path's own figure

    @property
    def se(self) -> float:
        count = len(self.influence)
        return float(self.influence.std(ddof=1) / np.sqrt(count)) if count > 1 else np.nan

    def minus(self, other: "Estimate") -> "Estimate":
        """The paired difference of two estimates from the same paths."""
        return Estimate(self.value - other.value, self.influence - other.influence)


@dataclass(frozen=True)
class Outcomes:
    """Each measure on each path, (paths,), with the date of death averaged out."""

    objective: Array
    estate: Array
    ets: Array
    years_short: Array
    ruin_probability: Array
    shortage: Array
    turnover: Array


def mean(values: Array) -> Estimate:
    return Estimate(float(values.mean()), values)


def missed_share(problem: RetireeProblem, trajectory: Trajectory) -> Array:
    """The share of each date's spending that goes unpaid, (paths, T + 1)."""
    share = trajectory.shortage / (problem.spending or 1)  # With no spending there is no shortage.
    share[share < NEGLIGIBLE] = 0
    return share


def outcomes(problem: RetireeProblem, trajectory: Trajectory) -> Outcomes:
    alive, death = problem.alive[None], problem.death[None]
    missed = missed_share(problem, trajectory)

    def total(weights: Array, values: Array) -> Array:
        return np.einsum("st,st->s", np.broadcast_to(weights, values.shape), values)

    estate = total(death * problem.discount, trajectory.value)
    invested = total(alive[:, 1:], (trajectory.value[:, 1:] > 0).astype(float))
    return Outcomes(
        objective=total(problem.penalty, trajectory.shortage) - estate,
        estate=estate,
        ets=total(death * np.arange(problem.horizon, -1, -1), missed),
        years_short=total(alive, missed),
        ruin_probability=(alive * (missed > 0)).max(axis=1),
        shortage=total(alive, trajectory.shortage),
        turnover=total(alive, trajectory.turnover) / np.maximum(invested, 1e-300),
    )


def estimates(per_path: Outcomes) -> dict[str, Estimate]:
    """By their columns' names: the mean of each outcome, and the spread of the estate."""
    return {name: mean(values) for name, values in vars(per_path).items()} | estate_spread(per_path.estate)


def paired(ours: dict[str, Estimate], theirs: dict[str, Estimate], suffix: str = "") -> dict[str, float]:
    """Return our estimates less theirs, which are from the same paths, and then the standard errors."""
    found = {f"{name}{suffix}": ours[name].minus(theirs[name]) for name in ours}
    values = {name: one.value for name, one in found.items()}
    return values | {f"{name}_se": one.se for name, one in found.items()}


def estate_spread(estate: Array) -> dict[str, Estimate]:
    cut = np.quantile(estate, TAIL, method="inverted_cdf")
    return {
        "estate_median": _quantile(estate, 0.5),
        "estate_p05": _quantile(estate, TAIL),
        "estate_cvar": mean(cut - np.maximum(cut - estate, 0) / TAIL),
    }


def _quantile(values: Array, level: float) -> Estimate:
    """The density at the quantile comes from the spacing of order statistics two standard errors away."""
    width = min(2 * np.sqrt(level * (1 - level) / len(values)), level)
    low, value, high = np.quantile(values, [level - width, level, level + width])
    return Estimate(float(value), (level - (values <= value)) * (high - low) / (2 * width))


def weighted_quantiles(values: Array, weights: Array, levels: tuple[float, ...] = FAN) -> Array:
    return np.quantile(values.ravel(), levels, weights=weights.ravel(), method="inverted_cdf")

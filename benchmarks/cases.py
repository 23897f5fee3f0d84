"""The programs that the benchmarks solve. The tests use them too."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from outlive.core.arrays import Array
from outlive.core.locations import DATA
from outlive.policies.features import kernel_features, linear_features
from outlive.qp.program import Program

REFERENCE = Path(__file__).parents[1] / "tests" / "reference"


@cache
def history() -> Array:
    """The ten indexes in 1985–2015, as fractions."""
    return np.loadtxt(DATA / "index_returns.csv", delimiter=",", skiprows=1)[:31, 1:11] / 100


def reference_returns(scenarios: int) -> Array:
    """The reference scenarios; past their 100, more from a fixed seed."""
    years = np.loadtxt(REFERENCE / "draws.csv", delimiter=",", skiprows=1, dtype=int)[:, 1:] - 1985
    more = np.random.default_rng(0).integers(31, size=(max(scenarios - 100, 0), 35))
    return history()[np.r_[years, more][:scenarios]]


def paper_program(returns: Array, spending: float, landmarks: int = 100, age: int = 65) -> Program:
    """The case study of the paper on these returns."""
    years = returns.shape[1]
    t = np.arange(1, years + 1)
    q = np.loadtxt(DATA / "ssa_period_2014.csv", delimiter=",", skiprows=1)[age : age + years, 1]
    death = q * np.r_[1, np.cumprod(1 - q)[:-1]]
    features = np.stack(
        [kernel_features(returns[:, :k], returns[:landmarks], 5, 1.0) for k in range(years)], 1
    )
    return Program(
        1 + returns, features, 500_000, spending, 0.05, death / 1.03**t, 2 * 1.2 ** (years - t), 0.2, 1e-4
    )


def varied_program(
    seed: int,
    most_scenarios: int = 40,
    most_assets: int = 30,
    most_years: int = 55,
    fewest_scenarios: int = 1,
) -> Program:
    """A program with every parameter drawn from a wide range that includes its edges."""
    rng = np.random.default_rng([2022, seed])

    def size(most: int) -> int:
        return int(rng.choice([1, most, rng.integers(1, most + 1)], p=[0.08, 0.08, 0.84]))

    scenarios, assets, years = size(most_scenarios), size(most_assets), size(most_years)
    if fewest_scenarios > 1:  # and enough assets to choose among
        scenarios, assets = max(scenarios, fewest_scenarios), max(assets, 5)
    table = history()[:, rng.permutation(np.arange(assets) % 10)]
    if rng.random() < 0.7:  # otherwise, assets past the tenth are exact duplicates
        table = table + rng.normal(0, 0.02, table.shape)
    if rng.random() < 0.25:
        table[:, -1] = table[:, 0]
    if rng.random() < 0.25:
        table[:, 0] = rng.choice([0.0, 0.03])
    returns = table[rng.integers(31, size=(scenarios, years))] + rng.choice(
        [0, -0.12, rng.uniform(-0.25, 0.05)]
    )

    savings = 10 ** rng.uniform(4, 8)
    payout = float(rng.choice([0.05, 0.0, rng.uniform(0.02, 0.12)], p=[0.5, 0.05, 0.45]))
    shares = [0, payout, rng.uniform(0, 0.2), 10 ** rng.uniform(-0.7, 1)]
    base = paper_program(returns, savings * rng.choice(shares, p=[0.07, 0.1, 0.63, 0.2]))
    program = replace(
        base,
        savings=savings,
        payout=payout,
        penalty=base.penalty * 10 ** rng.uniform(-3, 2),
        turnover=float(rng.choice([0.2, 0.0, rng.uniform(0.01, 2)], p=[0.6, 0.08, 0.32])),
        regularisation=1e-4 * 10 ** rng.uniform(-4, 3),
    )
    variant = rng.choice(["kernel", "linear", "l1", "cvar"], p=[0.7, 0.1, 0.1, 0.1])
    if variant == "linear":
        return replace(
            program, features=np.stack([linear_features(returns[:, :k], 2) for k in range(years)], 1)
        )
    if variant == "l1":
        return replace(program, l1=True, regularisation=10 ** rng.uniform(-3, 1))
    return replace(program, cvar_level=rng.uniform(0.5, 0.99)) if variant == "cvar" else program

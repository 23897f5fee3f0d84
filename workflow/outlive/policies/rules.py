"""Rules of thumb: a fixed mix of two assets or of funds, a glide path by age, and all annuity."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from outlive.core.arrays import Array
from outlive.core.policy import Policy, Training, View
from outlive.core.problem import RetireeProblem
from outlive.core.returns import History
from outlive.policies.funds import described, fund_weights
from outlive.policies.settings import Funds, Rules
from outlive.policies.weights import asset_index

#: The stock and bond funds of the shipped histories.
USUAL = {"stocks": ("useq-lg", "sp500"), "bonds": ("fi-invgrd", "tbond_10y")}


@dataclass(frozen=True)
class SchedulePolicy(Policy):
    """Rebalances every year to weights that depend on the date alone."""

    weights: Array  #: (T + 1, N)

    def holdings(self, view: View) -> Array:
        return view.wealth[:, None] * self.weights[view.t]


def stocks_and_bonds(years: History, stocks: str | None = None, bonds: str | None = None) -> tuple[int, int]:
    """The two assets of a rule: as named, else the usual ones, else the most and the least volatile."""
    by_risk = np.argsort(years.returns.std(axis=0), kind="stable")

    def choose(role: str, name: str | None, fallback: int) -> int:
        name = name or next((asset for asset in years.assets if asset.casefold() in USUAL[role]), None)
        return asset_index(years.assets, name, ("rules", role)) if name else int(fallback)

    return choose("stocks", stocks, by_risk[-1]), choose("bonds", bonds, by_risk[0])


class FixedMix(SchedulePolicy):
    @classmethod
    def stock_shares(cls, ages: Array, rules: Rules) -> Array:
        return np.full(len(ages), rules.stock_share)

    @classmethod
    def fit(cls, problem: RetireeProblem, training: Training, rules: Rules) -> Self:
        stocks, bonds = stocks_and_bonds(training.years, rules.stocks, rules.bonds)
        share = cls.stock_shares(problem.age + np.arange(problem.horizon + 1), rules)
        alone = np.eye(len(problem.assets))
        weights = np.outer(share, alone[stocks]) + np.outer(1 - share, alone[bonds])
        return cls(0.0, weights, evidence={"stocks": problem.assets[stocks], "bonds": problem.assets[bonds]})


class GlidePath(FixedMix):
    @classmethod
    def stock_shares(cls, ages: Array, rules: Rules) -> Array:
        return np.clip((rules.glide_age - ages) / 100, 0, 1)


class FixedFunds(SchedulePolicy):
    @classmethod
    def fit(cls, problem: RetireeProblem, training: Training, rules: Rules, funds: Funds) -> Self:
        baskets = fund_weights(training.years, funds)
        first, *others = baskets.values()
        mix = rules.stock_share * first + (1 - rules.stock_share) * np.mean(others or [first], axis=0)
        weights = np.tile(mix, (problem.horizon + 1, 1))
        return cls(0.0, weights, evidence={"funds": described(baskets, problem.assets)})


class AllAnnuity(SchedulePolicy):
    @classmethod
    def fit(cls, problem: RetireeProblem, training: Training) -> Self:
        assets = len(problem.assets)
        return cls(problem.savings, np.full((problem.horizon + 1, assets), 1 / assets))

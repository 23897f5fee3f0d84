"""Rules of thumb: a fixed mix of two assets or of funds, a glide path by age, and all annuity."""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.core.policy import Policy, View
from outlive.core.problem import RetireeProblem
from outlive.core.returns import History
from outlive.policies.base import Fit, Training
from outlive.policies.funds import described, fund_weights
from outlive.policies.settings import FitSettings, FixedFundSettings, RuleSettings
from outlive.policies.weights import asset_index

#: The stock and bond funds of the shipped histories.
USUAL = {"stocks": ("useq-lg", "sp500"), "bonds": ("fi-invgrd", "tbond_10y")}


@dataclass(frozen=True)
class SchedulePolicy(Policy):
    """Rebalances every year to weights that depend on the date alone."""

    weights: Array  #: (T + 1, N)

    def holdings(self, view: View) -> Array:
        return view.wealth[:, None] * self.weights[view.t]


POLICY = SchedulePolicy


def stocks_and_bonds(years: History, stocks: str | None = None, bonds: str | None = None) -> tuple[int, int]:
    """The two assets of a rule: as named, else the usual ones, else the most and the least volatile."""
    by_risk = np.argsort(years.returns.std(axis=0), kind="stable")

    def choose(role: str, name: str | None, fallback: int) -> int:
        name = name or next((asset for asset in years.assets if asset.casefold() in USUAL[role]), None)
        return asset_index(years.assets, name, ("rules", role)) if name else int(fallback)

    return choose("stocks", stocks, by_risk[-1]), choose("bonds", bonds, by_risk[0])


def fit(name: str, problem: RetireeProblem, training: Training, settings: FitSettings) -> Fit:
    dates, assets = problem.horizon + 1, len(problem.assets)
    if not isinstance(settings, RuleSettings):  # all annuity
        return Fit(SchedulePolicy(problem.savings, np.full((dates, assets), 1 / assets)))
    rules = settings.rules
    if isinstance(settings, FixedFundSettings):
        funds = fund_weights(training.years, settings.funds)
        first, *others = funds.values()
        mix = rules.stock_share * first + (1 - rules.stock_share) * np.mean(others or [first], axis=0)
        return Fit(SchedulePolicy(0.0, np.tile(mix, (dates, 1))), {"funds": described(funds, problem.assets)})
    stocks, bonds = stocks_and_bonds(training.years, rules.stocks, rules.bonds)
    share = np.full(dates, rules.stock_share)
    if name == "glide_path":
        share = np.clip((rules.glide_age - problem.age - np.arange(dates)) / 100, 0, 1)
    weights = np.outer(share, np.eye(assets)[stocks]) + np.outer(1 - share, np.eye(assets)[bonds])
    return Fit(
        SchedulePolicy(0.0, weights), {"stocks": problem.assets[stocks], "bonds": problem.assets[bonds]}
    )

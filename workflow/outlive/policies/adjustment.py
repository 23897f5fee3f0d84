"""The paper's policy and its variants: buy and hold, with a yearly adjustment u = Φy."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from outlive.core.arrays import Array
from outlive.core.policy import Policy, View
from outlive.core.problem import RetireeProblem
from outlive.policies.base import Fit, Training
from outlive.policies.features import feature_count, kernel_features, linear_features
from outlive.qp.check import replay
from outlive.qp.programme import Decisions, Programme
from outlive.qp.size import Size
from outlive.qp.solve import solve


@dataclass(frozen=True)
class AdjustmentPolicy(Policy):
    initial: Array  #: x₀, (N,)
    weights: Array  #: y, (J, N)
    landmarks: Array | None  #: the kernel's scenarios, (J, T, N); None for linear features
    window: int  #: m
    sigma: float  #: σ

    def features(self, past: Array) -> Array:
        if self.landmarks is None:
            return linear_features(past, self.window)
        if not len(self.landmarks):
            return np.zeros((len(past), 0))
        return kernel_features(past, self.landmarks, self.window, self.sigma)

    def holdings(self, view: View) -> Array:
        if view.t == 0:
            return np.tile(self.initial, (len(view.wealth), 1))
        total = view.carried.sum(axis=1)
        sold = np.divide(view.cash, total, out=np.zeros_like(total), where=total > 0)  # (19)
        return view.grown + self.features(view.returns[:, :-1]) @ self.weights - sold[:, None] * view.carried


POLICY = AdjustmentPolicy


def fit(name: str, problem: RetireeProblem, training: Training, settings: dict[str, Any]) -> Fit:
    kernel, returns = settings["kernel"], training.paths.returns[:, : problem.horizon]
    scenarios, years, assets = returns.shape
    count = feature_count(name, scenarios, assets, kernel["window"], kernel["landmarks"])
    Size(scenarios, years, assets, count, settings["solver"]["name"]).require_room()

    landmarks = None if name == "linear" else returns[:count]
    blank = AdjustmentPolicy(
        0.0, np.zeros(assets), np.zeros((count, assets)), landmarks, kernel["window"], kernel["sigma"]
    )
    features = np.empty((scenarios, years, count))
    for t in range(years):
        features[:, t] = blank.features(returns[:, :t])
    l1 = name == "kernel_l1"
    programme = Programme(
        growth=problem.growth(returns, None),
        features=features,
        savings=problem.savings,
        spending=float(problem.spending[1, 0]),
        payout=float(problem.payout[1, 0]),
        estate_weight=(problem.death * problem.discount)[1:],
        penalty=problem.penalty[1:],
        turnover=settings["turnover"],
        regularisation=settings["l1"]["regularisation"]
        if l1
        else kernel["regularisation"] / kernel["money_unit"],
        l1=l1,
        cvar_level=settings["cvar"]["level"] if name == "kernel_cvar" else 0.0,
    )
    solution = solve(programme, **settings["solver"])
    found = solution.decisions
    # A general solver may leave a bound broken within the tolerance.
    premium = float(np.clip(found.premium, 0, problem.savings))
    policy = replace(blank, premium=premium, initial=np.maximum(found.initial, 0), weights=found.weights)
    return Fit(policy, solution.evidence, _optimum(programme, found))


def _optimum(programme: Programme, decisions: Decisions) -> dict[str, Array]:
    flows = replay(programme, decisions)
    grown = programme.growth * flows.carried[:, :-1]
    swapped = 2 * np.maximum(flows.carried[:, 1:] - grown, 0).sum(axis=2)
    # Where next to nothing is left, the solver's rounding would pass for trades.
    value = np.where(flows.value > 1e-7 * programme.savings, flows.value, 0)
    turnover = np.divide(swapped, value[:, :-1], out=np.zeros_like(swapped), where=value[:, :-1] > 0)
    later = {"shortage": flows.shortage, "turnover": turnover}
    later["income"] = np.full(swapped.shape, programme.payout * decisions.premium)
    return {name: np.pad(values, ((0, 0), (1, 0))) for name, values in later.items()} | {
        "value": value,
        "states": np.zeros(value.shape, dtype=np.int8),
        "mean_holdings": np.vstack([decisions.initial, grown.mean(axis=0)]),
    }

"""The paper's policy and its variants: buy and hold, with a yearly adjustment u = Φy."""

from dataclasses import dataclass, replace

import numpy as np

from outlive.core.arrays import Array
from outlive.core.policy import Policy, View
from outlive.core.problem import RetireeProblem
from outlive.core.simulate import Trajectory
from outlive.policies.base import Fit, Training
from outlive.policies.features import kernel_features, linear_features, program_size
from outlive.policies.settings import CvarSettings, L1Settings, ProgramSettings
from outlive.qp.check import replay
from outlive.qp.program import Decisions, Program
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


def fit(name: str, problem: RetireeProblem, training: Training, settings: ProgramSettings) -> Fit:
    kernel, returns = settings.kernel, training.paths.returns[:, : problem.horizon]
    scenarios, years, assets = returns.shape
    size = program_size(name, settings, scenarios, years, assets)
    size.require_room()

    count = size.features
    landmarks = None if name == "linear" else returns[:count]
    blank = AdjustmentPolicy(
        0.0, np.zeros(assets), np.zeros((count, assets)), landmarks, kernel.window, kernel.sigma
    )
    features = np.empty((scenarios, years, count))
    for t in range(years):
        features[:, t] = blank.features(returns[:, :t])
    program = Program(
        growth=1 + returns,
        features=features,
        savings=problem.savings,
        spending=problem.spending,
        payout=problem.payout,
        estate_weight=(problem.death * problem.discount)[1:],
        penalty=problem.penalty[1:],
        turnover=settings.turnover,
        regularisation=kernel.regularisation / kernel.money_unit,
    )
    if isinstance(settings, L1Settings):
        program = replace(program, l1=True, regularisation=settings.l1.regularisation)
    if isinstance(settings, CvarSettings):
        program = replace(program, cvar_level=settings.cvar.level)
    solution = solve(program, **settings.solver.model_dump(exclude={"threads"}))
    found = solution.decisions
    # A general solver may leave a bound broken within the tolerance.
    premium = float(np.clip(found.premium, 0, problem.savings))
    policy = replace(blank, premium=premium, initial=np.maximum(found.initial, 0), weights=found.weights)
    return Fit(policy, solution.evidence, _optimum(program, found))


def _optimum(program: Program, decisions: Decisions) -> Trajectory:
    flows = replay(program, decisions)
    grown = program.growth * flows.carried[:, :-1]
    swapped = 2 * np.maximum(flows.carried[:, 1:] - grown, 0).sum(axis=2)
    # Where next to nothing is left, the solver's rounding would pass for trades.
    value = np.where(flows.value > 1e-7 * program.savings, flows.value, 0)
    turnover = np.divide(swapped, value[:, :-1], out=np.zeros_like(swapped), where=value[:, :-1] > 0)
    first_date = ((0, 0), (1, 0))
    return Trajectory(
        value=value,
        shortage=np.pad(flows.shortage, first_date),
        income=np.pad(np.full(swapped.shape, program.payout * decisions.premium), first_date),
        turnover=np.pad(turnover, first_date),
        states=np.zeros(value.shape, dtype=np.int8),
        mean_holdings=np.vstack([decisions.initial, grown.mean(axis=0)]),
    )

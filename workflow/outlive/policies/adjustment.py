"""The paper's policy and its variants: buy and hold, with a yearly adjustment u = Φy."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from outlive.core.arrays import Array
from outlive.core.policy import Policy, Training, View
from outlive.core.problem import RetireeProblem
from outlive.core.simulate import Trajectory, without_shorts
from outlive.policies.features import kernel_features, linear_features, program_size
from outlive.policies.settings import L1, Cvar, Kernel, Solver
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
    optimum: Trajectory | None = None  #: the program's own plan on its training paths
    variant: ClassVar = "kernel"

    def features(self, past: Array) -> Array:
        if self.landmarks is None:
            return linear_features(past, self.window)
        if not len(self.landmarks):
            return np.zeros((len(past), 0))
        return kernel_features(past, self.landmarks, self.window, self.sigma)

    def holdings(self, view: View) -> Array:
        """The adjustments were fitted to other paths, so section 6.2 repairs any short holding."""
        if view.t == 0:
            return without_shorts(np.tile(self.initial, (len(view.wealth), 1)), view.wealth)
        total = view.carried.sum(axis=1)
        sold = np.divide(view.cash, total, out=np.zeros_like(total), where=total > 0)  # (19)
        adjusted = view.grown + self.features(view.returns[:, :-1]) @ self.weights
        return without_shorts(adjusted - sold[:, None] * view.carried, view.wealth)

    @classmethod
    def fit(
        cls,
        problem: RetireeProblem,
        training: Training,
        turnover: float,
        kernel: Kernel,
        solver: Solver,
        l1: L1 | None = None,
        cvar: Cvar | None = None,
    ) -> Self:
        returns = training.paths.returns[:, : problem.horizon]
        scenarios, years, assets = returns.shape
        size = program_size(cls.variant, kernel, solver, scenarios, years, assets)
        size.require_room()

        count = size.features
        landmarks = None if cls.variant == "linear" else returns[:count]
        blank = cls(0.0, np.zeros(assets), np.zeros((count, assets)), landmarks, kernel.window, kernel.sigma)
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
            turnover=turnover,
            regularisation=kernel.regularisation / kernel.money_unit,
        )
        if l1:
            program = replace(program, l1=True, regularisation=l1.regularisation)
        if cvar:
            program = replace(program, cvar_level=cvar.level)
        solution = solve(program, **solver.model_dump(exclude={"threads"}))
        found = solution.decisions
        return replace(  # A general solver may leave a bound broken within the tolerance.
            blank,
            premium=float(np.clip(found.premium, 0, problem.savings)),
            initial=np.maximum(found.initial, 0),
            weights=found.weights,
            optimum=_optimum(program, found),
            evidence=solution.evidence,
        )


class LinearPolicy(AdjustmentPolicy):
    variant = "linear"


class StaticPolicy(AdjustmentPolicy):
    variant = "static"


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

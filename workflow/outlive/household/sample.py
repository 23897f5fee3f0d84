"""Simulated lifetimes, and a policy's course through them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outlive.core.arrays import Array
from outlive.core.policy import Policy
from outlive.core.returns import Paths
from outlive.core.scenarios import stream
from outlive.core.simulate import Trajectory, simulate
from outlive.household.market import Future
from outlive.household.model import Model
from outlive.household.problem import HouseholdProblem


@dataclass(frozen=True)
class Sample:
    paths: Paths
    states: Array

    @cached_property
    def prices(self) -> Array:
        """The price level at each date, (paths, T + 1)."""
        assert self.paths.inflation is not None
        return np.c_[np.ones(len(self.paths)), np.cumprod(1 + self.paths.inflation, axis=1)]


def draw_sample(model: Model, future: Future, count: int, seed: int, name: str) -> Sample:
    paths = future.paths(count, model.problem.horizon, seed, name)
    return Sample(paths, model.problem.draw_states(stream(seed, f"{name} lives"), count))


def follow(problem: HouseholdProblem, policy: Policy, sample: Sample) -> Trajectory:
    """The trajectory whose `value` is the estate: the savings, and what the annuity pays after death."""
    trajectory = simulate(problem, policy, sample.paths, sample.states)
    benefit = policy.premium * problem.death_benefit
    if not benefit.any():
        return trajectory
    return replace(
        trajectory, value=trajectory.value + (benefit if problem.payout_indexed else benefit / sample.prices)
    )

"""A fitted policy with all that made it: fitting by name, storing, loading and applying."""

import importlib
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from outlive.core.errors import InputError, StorageError
from outlive.core.policy import Policy
from outlive.core.problem import RetireeProblem
from outlive.core.returns import Paths
from outlive.core.simulate import Trajectory, simulate
from outlive.policies.base import Evidence, Training
from outlive.policies.kinds import KINDS
from outlive.policies.settings import FitSettings
from outlive.store.archive import read_archive, reading, write_archive


@dataclass(frozen=True)
class FittedPolicy:
    name: str
    settings: dict[str, Any]
    evidence: Evidence  #: for a program: objective, lower_bound, gap, violation, solver, iterations
    problem: RetireeProblem = field(repr=False)
    policy: Policy = field(repr=False)
    optimum: Trajectory | None = field(repr=False, default=None)  #: see `Fit`

    @property
    def annuity(self) -> float:
        """The premium in dollars."""
        return self.policy.premium

    def simulate(self, paths: Paths) -> Trajectory:
        """Follow the policy on paths with the same assets, in any order, at the study's fixed prices."""
        assets, returns = paths.assets, paths.returns
        if assets != self.problem.assets and set(self.problem.assets) <= set(assets):
            returns = returns[:, :, [assets.index(name) for name in self.problem.assets]]
            assets = self.problem.assets
        if returns.ndim != 3 or not returns.size or returns.shape[2] != len(assets) or not returns.min() > -1:
            raise InputError(
                f"{paths.source}: returns must be fractions above -1, shaped (paths, years, assets)"
            )
        return simulate(self.problem, self.policy, Paths(assets, returns, source=paths.source))

    def save(self, path: Path | str) -> None:
        problem = _as_stored(self.problem)
        optimum = vars(self.optimum) if self.optimum else None
        parts = vars(self) | {"problem": problem, "policy": vars(self.policy), "optimum": optimum}
        write_archive(Path(path), "a policy", parts)


def _as_stored(problem: RetireeProblem) -> dict[str, Any]:
    """The format has a row for each date, and a place for other income."""
    yearly = (np.arange(problem.horizon + 1) > 0).astype(float)[:, None]
    terms = vars(problem) | {"spending": problem.spending * yearly, "payout": problem.payout * yearly}
    terms["transition"] = terms.pop("survival")[:, None, None]
    return terms | {"income": 0 * yearly, "level_income": 0 * yearly}


def _stored_problem(terms: dict[str, Any]) -> RetireeProblem:
    return RetireeProblem(
        assets=tuple(terms["assets"]),
        age=terms["age"],
        savings=terms["savings"],
        spending=float(terms["spending"][1, 0]),
        payout=float(terms["payout"][1, 0]),
        survival=terms["transition"][:, 0, 0],
        discount=terms["discount"],
        penalty=terms["penalty"],
    )


def _module(name: str) -> ModuleType:
    return importlib.import_module(KINDS[name].module)


def fit_policy(name: str, problem: RetireeProblem, training: Training, settings: FitSettings) -> FittedPolicy:
    fit = _module(name).fit(name, problem, training, settings)
    used = settings.model_dump(mode="json", exclude={"solver": {"threads"}})
    return FittedPolicy(name, used, fit.evidence, problem, fit.policy, fit.optimum)


def load_policy(path: Path | str) -> FittedPolicy:
    stored = read_archive(Path(path), "a policy")
    with reading(Path(path)):
        name = stored["name"]
        if name not in KINDS:
            raise StorageError(f"{path} holds the policy '{name}', which this outlive lacks. Upgrade outlive")
        problem = _stored_problem(stored["problem"])
        policy = _module(name).POLICY(**stored["policy"])
        optimum = Trajectory(**stored["optimum"]) if stored["optimum"] else None
        return FittedPolicy(name, stored["settings"], stored["evidence"], problem, policy, optimum)

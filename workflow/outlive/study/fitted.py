"""A fitted policy with all that made it: fitting by name, storing, loading and applying."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np

from outlive.core.errors import InputError, StorageError
from outlive.core.policy import Evidence, Policy, Training
from outlive.core.problem import RetireeProblem
from outlive.core.returns import Paths
from outlive.core.simulate import Trajectory, simulate
from outlive.policies.kinds import KINDS, PROGRAMMES
from outlive.policies.settings import FitSettings
from outlive.store.archive import read_archive, reading, write_archive


@dataclass(frozen=True)
class FittedPolicy:
    name: str
    settings: dict[str, Any]
    problem: RetireeProblem = field(repr=False)
    policy: Policy = field(repr=False)

    @property
    def evidence(self) -> Evidence:
        """What the fit reports. A program has its objective, lower bound, gap, violation and iterations."""
        return self.policy.evidence

    @property
    def optimum(self) -> Trajectory | None:
        """A program's own plan on its training paths."""
        return vars(self.policy)["optimum"] if self.name in PROGRAMMES else None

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
        state = {part.name: getattr(self.policy, part.name) for part in fields(self.policy) if part.init}
        parts = {
            "name": self.name,
            "settings": self.settings,
            "evidence": state.pop("evidence"),
            "problem": _as_stored(self.problem),
            "optimum": vars(state.pop("optimum")) if self.optimum else None,
        }
        write_archive(Path(path), "a policy", parts | {"policy": state})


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


def fit_policy(name: str, problem: RetireeProblem, training: Training, settings: FitSettings) -> FittedPolicy:
    policy = KINDS[name].policy.fit(problem, training, **dict(settings))
    used = settings.model_dump(mode="json", exclude={"solver": {"threads"}})
    return FittedPolicy(name, used, problem, policy)


def load_policy(path: Path | str) -> FittedPolicy:
    stored = read_archive(Path(path), "a policy")
    with reading(Path(path)):
        name, state = stored["name"], stored["policy"] | {"evidence": stored["evidence"]}
        if name not in KINDS:
            raise StorageError(f"{path} holds the policy '{name}', which this outlive lacks. Upgrade outlive")
        if stored["optimum"]:
            state["optimum"] = Trajectory(**stored["optimum"])
        problem = _stored_problem(stored["problem"])
        return FittedPolicy(name, stored["settings"], problem, KINDS[name].policy(**state))

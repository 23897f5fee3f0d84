"""A fitted policy with all that made it: fitting by name, storing, loading and applying."""

import contextlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from outlive.core.arrays import read_only
from outlive.core.errors import InputError, PolicyError, StorageError
from outlive.core.policy import Evidence, Policy, Training
from outlive.core.problem import RetireeProblem
from outlive.core.returns import History, Paths
from outlive.core.simulate import Trajectory, simulate
from outlive.policies.kinds import KINDS, PROGRAMMES
from outlive.policies.settings import FitSettings
from outlive.store.archive import read_archive, reading, storable, write_archive
from outlive.store.files import File
from outlive.study.interface import own_code, require_fitted, require_settings
from outlive.study.own_policies import OwnPolicy

Arrays = TypeVar("Arrays", RetireeProblem, Paths, History)


@dataclass(frozen=True)
class FittedPolicy:
    name: str
    settings: dict[str, Any]
    problem: RetireeProblem = field(repr=False)
    policy: Policy = field(repr=False)
    own: bool = field(repr=False, default=False)  #: whether its class is the user's

    @property
    def evidence(self) -> Evidence:
        """What the fit reports. A program has its objective, lower bound, gap, violation and iterations."""
        return self.policy.evidence

    @property
    def optimum(self) -> Trajectory | None:
        """A program's own plan on its training paths."""
        return vars(self.policy)["optimum"] if self.name in PROGRAMMES and not self.own else None

    @property
    def annuity(self) -> float:
        """The premium in dollars."""
        return self.policy.premium

    def simulate(self, paths: Paths) -> Trajectory:
        """Follow the policy on a user's paths, which have the same assets in any order."""
        paths, assets = paths.checked(), self.problem.assets
        if paths.assets != assets and set(assets) <= set(paths.assets):
            order = [paths.assets.index(name) for name in assets]
            paths = replace(paths, assets=assets, returns=paths.returns[:, :, order])
        return self.follow(paths)

    def follow(self, paths: Paths) -> Trajectory:
        """Do the same on paths whose source has been checked."""
        with own_code(f"the policy '{self.name}'") if self.own else contextlib.nullcontext():
            return simulate(self.problem, self.policy, paths, self.name)

    def save(self, path: Path | str) -> None:
        state = {part.name: getattr(self.policy, part.name) for part in fields(self.policy) if part.init}
        parts = {
            "name": self.name,
            "class": type(self.policy).__name__ if self.own else None,
            "settings": self.settings,
            "evidence": state.pop("evidence"),
            "problem": _as_stored(self.problem),
            "optimum": vars(state.pop("optimum")) if self.optimum else None,
        }
        for key, value in (*state.items(), *self.settings.items()):
            if not storable(value):
                raise PolicyError(
                    f"the policy '{self.name}': its `{key}` ({type(value).__name__}) cannot be stored. Keep"
                    " NumPy arrays, numbers and texts, in lists or in dictionaries whose keys are texts"
                )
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


def _protected(given: Arrays) -> Arrays:
    arrays = {key: read_only(value) for key, value in vars(given).items() if isinstance(value, np.ndarray)}
    return replace(given, **arrays)  # type: ignore[arg-type]


def fit_own(
    name: str, policy: type[Policy], problem: RetireeProblem, training: Training, settings: Mapping[str, Any]
) -> FittedPolicy:
    require_settings(policy, settings, name)
    training = Training(_protected(training.paths), _protected(training.years))
    with own_code(f"the policy '{name}'"):
        found = policy.fit(_protected(problem), training, **settings)
    require_fitted(found, policy, problem, name)
    return FittedPolicy(name, dict(settings), problem, found, own=True)


def fit_policy(name: str, problem: RetireeProblem, training: Training, settings: FitSettings) -> FittedPolicy:
    if isinstance(settings, OwnPolicy):
        return fit_own(name, settings.load(), problem, training, settings.settings)
    policy = KINDS[name].policy.fit(problem, training, **dict(settings))
    used = settings.model_dump(mode="json", exclude={"solver": {"threads"}})
    return FittedPolicy(name, used, problem, policy)


def load_policy(path: File, code: type[Policy] | OwnPolicy | None = None) -> FittedPolicy:
    """A policy of the user's own needs its `code`. The stored file never says what to run."""
    stored = read_archive(Path(path), "a policy")
    with reading(Path(path)):
        name, settings, problem = stored["name"], stored["settings"], _stored_problem(stored["problem"])
        state = stored["policy"] | {"evidence": stored["evidence"]}
        if stored["optimum"]:
            state["optimum"] = Trajectory(**stored["optimum"])
        if not (class_name := stored.get("class")):
            if name not in KINDS:
                raise StorageError(
                    f"{path} holds the policy '{name}', which this outlive lacks. Upgrade outlive"
                )
            return FittedPolicy(name, settings, problem, KINDS[name].policy(**state))

    if isinstance(code, OwnPolicy):
        code = code.model_copy(update={"class_name": code.class_name or class_name}).load()
    if not code or code.__name__ != class_name:
        raise InputError(
            f"{path} holds the policy '{name}', whose class {class_name} is not built in. Name that class or"
            f" its file, as in outlive.load(path, {class_name})"
        )
    if changed := set(state) ^ {part.name for part in fields(code) if part.init}:
        raise PolicyError(
            f"{path} was saved when {class_name} had other fields ({', '.join(sorted(changed))}). Fit it"
            " again, or use the code of that time"
        )
    with own_code(f"the policy '{name}'"):
        return FittedPolicy(name, settings, problem, code(**state), own=True)


def load_policies(paths: Iterable[File], own: dict[str, Any] | None) -> list[FittedPolicy]:
    """`own` is the policy's entry under `own_policies`, if it has one."""
    return [load_policy(path, OwnPolicy(**own) if own else None) for path in paths]

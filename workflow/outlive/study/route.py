"""The one route from data to a fitted policy. The staged jobs, the sweeps and the Python API all take it.

Each step is a value that holds just the settings that it reads, so a change reruns only what it touches.
"""

from typing import Any, Self

from pydantic import SerializeAsAny, ValidationInfo, field_validator

from outlive.core import scenarios
from outlive.core.life_table import LifeTable
from outlive.core.policy import Training
from outlive.core.problem import RetireeProblem, retiree_problem
from outlive.core.returns import History, Paths
from outlive.core.values import Section
from outlive.policies.features import program_size
from outlive.policies.kinds import KINDS
from outlive.policies.settings import FitSettings, ProgramSettings
from outlive.qp.size import Size
from outlive.study.fitted import FittedPolicy, fit_policy
from outlive.study.own_policies import OwnPolicy
from outlive.study.settings import Objective, Retiree, Study

SAMPLES = ("train", "test", "validation")


class Draw(Section):
    """One sample of paths: drawn from a history, or taken from the user's own scenarios."""

    sample: str
    horizon: int
    count: int
    seed: int = 0
    method: str = "years"
    block: int = 1
    earlier: dict[str, int] = {}  #: the sizes of the samples that come before it in the user's scenarios

    @classmethod
    def of(cls, study: Study, sample: str) -> Self:
        wanted, horizon = study.scenarios, study.retiree.horizon
        count = getattr(wanted, sample)
        if wanted.file:
            earlier = {name: getattr(wanted, name) for name in SAMPLES[: SAMPLES.index(sample)]}
            return cls(sample=sample, horizon=horizon, count=count, earlier=earlier)
        block = 1 if wanted.method == "years" else wanted.block_years
        return cls(
            sample=sample, horizon=horizon, count=count, seed=study.seed, method=wanted.method, block=block
        )

    def paths(self, returns: History | Paths) -> Paths:
        if isinstance(returns, Paths):
            return scenarios.split(
                returns, self.sample, self.earlier | {self.sample: self.count}, self.horizon
            )
        return scenarios.bootstrap(
            returns, self.count, self.horizon, self.seed, self.sample, self.method, self.block
        )


class Fitting(Section):
    """The fit of one policy in one case."""

    policy: str
    shift: float
    spending: float
    payout: float
    retiree: Retiree
    objective: Objective
    settings: SerializeAsAny[FitSettings]

    @field_validator("settings", mode="before")
    @classmethod
    def _of_its_kind(cls, settings: Any, info: ValidationInfo) -> FitSettings:
        kind = KINDS.get(info.data["policy"])
        return (kind.settings if kind else OwnPolicy).model_validate(settings)

    @classmethod
    def of(cls, study: Study, policy: str, shift: float, spending: float) -> Self:
        return cls(
            policy=policy,
            shift=shift,
            spending=spending,
            payout=study.annuity.payout,
            retiree=study.retiree,
            objective=study.objective,
            settings=study.of_policy(policy),
        )

    @property
    def threads(self) -> int:
        return self.settings.solver.threads if isinstance(self.settings, ProgramSettings) else 1

    def size(self, scenarios: int, assets: int) -> Size | None:
        """The dimensions of its program, if it has one."""
        if not isinstance(self.settings, ProgramSettings):
            return None
        kernel, solver = self.settings.kernel, self.settings.solver
        return program_size(self.policy, kernel, solver, scenarios, self.retiree.horizon, assets)

    def problem(self, assets: tuple[str, ...], life_table: LifeTable) -> RetireeProblem:
        retiree = self.retiree
        return retiree_problem(
            assets,
            life_table.mortality(retiree.sex, retiree.age, retiree.horizon),
            age=retiree.age,
            savings=retiree.savings,
            spending=self.spending,
            payout=self.payout,
            **self.objective.model_dump(),
        )

    def training(self, train: Paths, history: History | None) -> Training:
        """`train` has the outlook's shift already; `history` does not."""
        return Training(train, history.shifted(self.shift) if history else scenarios.pooled_years(train))

    def fit(self, train: Paths, life_table: LifeTable, history: History | None) -> FittedPolicy:
        problem = self.problem(train.assets, life_table)
        return fit_policy(self.policy, problem, self.training(train, history), self.settings)

"""A fitted policy on the samples, and on returns that its fit never saw."""

from pathlib import Path
from typing import TYPE_CHECKING, Self

from outlive.core.errors import InputError
from outlive.core.values import Section
from outlive.pipeline.job import Job, Maybe, Needs, One, Wildcards
from outlive.pipeline.sizes import sample_needs
from outlive.policies.kinds import KINDS
from outlive.store import parquet
from outlive.study.cases import Case
from outlive.study.fitted import load_policy
from outlive.study.route import SAMPLES
from outlive.study.simulation import Simulation, run_sample
from outlive.study.stress import StressTests, load_later_years

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout


class _OfPolicy(Job):
    stage = "simulating"
    case: Case
    policy: str

    def loads(self) -> tuple[str, ...]:
        return (KINDS[self.policy].module,)


class Simulate(_OfPolicy):
    class Inputs(Section):
        policy: One
        samples: list[Path]  #: in the order of SAMPLES

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        return cls(case=layout.case(wildcards), policy=wildcards["policy"])

    def needs(self, layout: "Layout") -> Needs:
        largest = max(getattr(layout.config.scenarios, name) for name in SAMPLES)
        return sample_needs(largest, layout.config.retiree.horizon, layout.assets)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        fitted = load_policy(inputs.policy)
        samples = {
            name: run_sample(fitted, name, parquet.load_paths(path))
            for name, path in zip(SAMPLES, inputs.samples, strict=True)
        }
        Simulation.of(self.case, fitted, samples).save(outputs[0])


class Stress(_OfPolicy):
    shift: float
    tests: StressTests

    class Inputs(Section):
        policy: One
        history: One
        later: Maybe

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        if not layout.history:
            raise InputError("stress tests need a history to draw from. Remove `scenarios.file`")
        shift, tests = layout.outlooks[wildcards["outlook"]].shift, StressTests.of(layout.config)
        return cls(case=layout.case(wildcards), policy=wildcards["policy"], shift=shift, tests=tests)

    def needs(self, layout: "Layout") -> Needs:
        needs = sample_needs(self.tests.count, layout.config.retiree.horizon, layout.assets)
        return needs._replace(effort=2 * needs.effort)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        fitted, later = load_policy(inputs.policy), load_later_years(inputs.later)
        samples = self.tests.run(fitted, self.shift, parquet.load_history(inputs.history), later)
        Simulation.of(self.case, fitted, samples).save(outputs[0])

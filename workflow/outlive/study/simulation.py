"""What is kept of a fitted policy's runs on samples: enough for every measure, table and figure."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from outlive.core.arrays import Array
from outlive.core.measures import FAN, Outcomes, estimates, outcomes
from outlive.core.policy import Evidence
from outlive.core.returns import Paths
from outlive.store.archive import read_archive, reading, write_archive
from outlive.store.files import File
from outlive.study.cases import Case
from outlive.study.fitted import FittedPolicy

Row = dict[str, float | str]  #: of a table of measures, by column


@dataclass(frozen=True)
class Sample:
    outcomes: Outcomes
    fan: Array | None = None  #: quantiles of wealth, (levels, T + 1)
    table: Array | None = None  #: mean holdings as the paper's tables show them, (T + 1, N)


@dataclass(frozen=True)
class Simulation:
    case: Case
    policy: str
    annuity: float
    assets: tuple[str, ...]
    evidence: Evidence
    samples: dict[str, Sample]

    @classmethod
    def of(cls, case: Case, fitted: FittedPolicy, samples: dict[str, Sample]) -> Self:
        return cls(case, fitted.name, fitted.annuity, fitted.problem.assets, fitted.evidence, samples)

    @property
    def keys(self) -> Row:
        return {"outlook": self.case.outlook, "policy": self.policy, "spending": self.case.spending}

    @property
    def holdings(self) -> Array:
        """Mean holdings on the test sample, (T + 1, N)."""
        table = self.samples["test"].table
        assert table is not None
        return table

    @property
    def fan(self) -> Array:
        """Quantiles of wealth on the validation sample, (levels, T + 1)."""
        fan = self.samples["validation"].fan
        assert fan is not None
        return fan

    def measures(self) -> list[Row]:
        return [
            {**self.keys, "sample": name, **measure_row(sample.outcomes, self.annuity)}
            for name, sample in self.samples.items()
        ]

    def save(self, path: File, **more: object) -> None:
        samples = {
            name: vars(sample) | {"outcomes": vars(sample.outcomes)} for name, sample in self.samples.items()
        }
        about = {"annuity": self.annuity, "assets": self.assets, "evidence": self.evidence}
        write_archive(path, "a simulation", {**self.keys, **about, "samples": samples, **more})


def load_simulation(path: File) -> Simulation:
    stored = read_archive(path, "a simulation")
    with reading(path):
        samples = {
            name: Sample(Outcomes(**sample["outcomes"]), sample.get("fan"), sample.get("table"))
            for name, sample in stored["samples"].items()
        }
        return Simulation(
            case=Case(stored["outlook"], stored["spending"]),
            policy=stored["policy"],
            annuity=stored["annuity"],
            assets=tuple(stored["assets"]),
            evidence=stored["evidence"],
            samples=samples,
        )


def load_simulations(paths: Iterable[File]) -> list[Simulation]:
    """One for each case and policy, whose stress tests join its samples."""
    found: dict[tuple[Case, str], Simulation] = {}
    for run in map(load_simulation, paths):
        found.setdefault((run.case, run.policy), run).samples.update(run.samples)
    return list(found.values())


def run_sample(fitted: FittedPolicy, name: str, paths: Paths) -> Sample:
    """On `train`, a program gives its own optimum."""
    optimum = fitted.optimum if name == "train" else None
    trajectory = optimum or fitted.follow(paths)
    per_path = outcomes(fitted.problem, trajectory)
    if optimum:  # add the regularizer, and the CVaR's excess over the mean
        extra = float(fitted.evidence["objective"]) - per_path.objective.mean()
        per_path = replace(per_path, objective=per_path.objective + extra)
    table = None
    if name == "test":
        # The paper's tables take all of L from the portfolio, as (19) is printed.
        as_printed = replace(fitted, problem=replace(fitted.problem, payout=0.0))
        table = as_printed.follow(paths).mean_holdings
    return Sample(per_path, np.quantile(trajectory.value, FAN, axis=0), table)


def measure_row(per_path: Outcomes, annuity: float) -> dict[str, float]:
    """The columns of summary.csv from `objective` on."""
    found = estimates(per_path)
    values = {name: estimate.value for name, estimate in found.items()}
    first = {"objective": values["objective"], "annuity": round(annuity, 2)}
    return first | values | {f"{name}_se": estimate.se for name, estimate in found.items()}

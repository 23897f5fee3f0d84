"""Stage 5: run a fitted policy on the samples, and on returns that its fit never saw."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from outlive.core.returns import History
from outlive.core.scenarios import bootstrap
from outlive.steps import Job
from outlive.store import parquet as datasets
from outlive.store.archive import read_archive, write_archive
from outlive.study.fitted import FittedPolicy, load_policy
from outlive.study.simulation import run_sample


def _store(job: Job, fitted: FittedPolicy, case: dict[str, Any], samples: dict[str, Any]) -> None:
    about = {"annuity": fitted.annuity, "assets": fitted.problem.assets, "age": fitted.problem.age}
    write_archive(
        job.outputs[0], "a simulation", case | about | {"evidence": fitted.evidence, "samples": samples}
    )


def simulate(job: Job, **case: Any) -> None:
    fitted = load_policy(job.input("policy"))
    samples = {
        path.stem: run_sample(fitted, path.stem, datasets.load_paths(path)) for path in job.inputs["samples"]
    }
    _store(job, fitted, case, samples)


def _stress_histories(job: Job, doubtful: dict[str, Any] | None) -> Iterator[tuple[str, History]]:
    """The tests that apply to this history."""
    history = datasets.load_history(job.input("history"))
    for path in job.inputs["later"]:
        if stored := read_archive(path, "later years")["history"]:
            later = History(**stored | {"assets": tuple(stored["assets"])})
            if not np.isin(later.years, history.years).any():
                yield "later_years", later
    yield "blocks", history
    if doubtful:
        first, last = doubtful["years"]
        cells = np.outer(
            (history.years >= first) & (history.years <= last),
            [asset.casefold() == doubtful["asset"].casefold() for asset in history.assets],
        )
        if cells.any():
            yield "doubtful_down", history.shifted(-abs(doubtful["shift"]) * cells)
            yield "doubtful_up", history.shifted(abs(doubtful["shift"]) * cells)


def stress(
    job: Job,
    case: dict[str, Any],
    shift: float,
    count: int,
    seed: int,
    block: int,
    doubtful: dict[str, Any] | None,
) -> None:
    """Every test reuses the validation sample's random numbers, so differences from it are not noise."""
    fitted, samples = load_policy(job.input("policy")), {}
    for name, history in _stress_histories(job, doubtful):
        method = "blocks" if name == "blocks" else "years"
        history = replace(history.shifted(shift), inflation=None)
        paths = bootstrap(history, count, fitted.problem.horizon, seed, "validation", method, block)
        samples[name] = {"outcomes": run_sample(fitted, name, paths)["outcomes"]}
    _store(job, fitted, case, samples)

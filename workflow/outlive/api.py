"""The Python API: plan for a household; fit, save, load and evaluate a policy. See docs/python.md."""

import json
import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from outlive.config import Config, load_config, one_household, read_config, with_households
from outlive.core.errors import InputError
from outlive.core.machine import plan_threads
from outlive.core.measures import outcomes
from outlive.core.returns import Paths
from outlive.inputs.documents import Document
from outlive.inputs.plausibility import notes_among
from outlive.store.files import write_files
from outlive.study.fitted import FittedPolicy
from outlive.study.fitted import load_policy as load
from outlive.study.route import SAMPLES, Draw, Fitting
from outlive.study.simulation import measure_row
from outlive.study.sources import Data, Sources

__all__ = ["FittedPolicy", "Paths", "evaluate", "fit", "load", "paths", "plan"]

log = logging.getLogger(__name__)


def _study(
    config: Path | str | None, overrides: dict[str, Any], outlook: str | None
) -> tuple[Config, Data, float]:
    settings = load_config([config] if config else [], overrides)
    shifts = {one.name: one.shift for one in settings.outlooks}
    if outlook is not None and outlook not in shifts:
        raise InputError(f"there is no outlook '{outlook}'. Use one of: {', '.join(shifts)}")
    remarks: list[str] = []
    data = Sources.of(settings).read(remarks)
    for remark in notes_among(remarks):
        log.info(remark)
    for warning in data.warnings:
        log.warning(warning)
    return settings, data, shifts[outlook or settings.outlooks[0].name]


def fit(
    policy: str,
    spending: float | str,
    outlook: str | None = None,
    *,
    config: Path | str | None = None,
    **settings: Any,
) -> FittedPolicy:
    """Fit a policy as the workflow would. Keywords are config keys, and override the `config` file."""
    study, data, shift = _study(config, settings | {"policies": [policy], "spending": [spending]}, outlook)
    fitting = Fitting.of(study, study.policies[0], shift, study.spending[0])
    import scipy.linalg  # noqa: F401 - SciPy has its own BLAS, which must be loaded before it can be limited

    with threadpool_limits(study.solver.threads):
        train = Draw.of(study, "train").paths(data.returns.shifted(shift))
        return fitting.fit(train, data.life_table, data.history)


def paths(
    sample: str = "validation",
    outlook: str | None = None,
    *,
    config: Path | str | None = None,
    **settings: Any,
) -> Paths:
    """The workflow's train, test or validation paths."""
    if sample not in SAMPLES:
        raise InputError(f"there is no sample '{sample}'. Use one of: {', '.join(SAMPLES)}")
    study, data, shift = _study(config, settings, outlook)
    return Draw.of(study, sample).paths(data.returns.shifted(shift))


def evaluate(fitted: FittedPolicy, on: Paths) -> dict[str, float]:
    """Simulate the policy on paths, and give the measures of summary.csv with their standard errors."""
    return measure_row(outcomes(fitted.problem, fitted.simulate(on)), fitted.annuity)


def plan(
    household: Mapping[str, Any] | Path | str | None = None, *, out: Path | str | None = None, **keys: Any
) -> dict[str, Any]:
    """What `outlive plan` writes to plan.json, for a household's keys or its file.

    Keywords replace keys of the household, or set the `seed`. With `out`, the plan's files go to that folder.
    """
    from outlive.household.plan import plan_household

    if isinstance(household, Path | str):
        document = read_config(Path(household))
    else:
        document = with_households(Document(Path("the household given"), {**(household or {}), **keys}))
    shared = {"seed": keys.pop("seed")} if "seed" in keys else {}
    listed = document.content.get("households")
    if isinstance(listed, list):
        shared["households"] = [{**one, **keys} if isinstance(one, dict) else one for one in listed]
    chosen, seed = one_household(replace(document, content=document.content | shared))
    with threadpool_limits(1):  # each of a plan's threads fits a policy of its own
        _, files = plan_household(chosen, seed, plan_threads())
    if out is not None:
        write_files({Path(out, name): content for name, content in files.items()})
    return json.loads(files["plan.json"])

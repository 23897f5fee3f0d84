"""Plan one household and write its files. Both `outlive plan` and the workflow call this."""

import logging
from pathlib import Path
from typing import Any

from outlive.core.errors import InputError
from outlive.household.doubts import question
from outlive.household.model import Model, build_model
from outlive.household.plan import make_plan
from outlive.household.report import text as plan_text
from outlive.household.report.page import plan_files
from outlive.household.settings import Household
from outlive.steps import Job
from outlive.store.files import write_files
from outlive.store.provenance import provenance

log = logging.getLogger(__name__)


def prepare(household: Household) -> tuple[Model, list[str]]:
    """Read the household's data and question its figures: all that can fail on bad input."""
    try:
        model = build_model(household)
        model.history.shifted(household.stress_shift)
        return model, question(model)
    except InputError as error:
        raise InputError(f"household '{household.name}': {error}") from None


def write_plan(model: Model, warnings: list[str], seed: int, folder: Path, threads: int) -> str:
    """Returns the short answer."""
    log.info("Planning for %s", model.household.name)
    for remark in (*model.remarks, *warnings):
        log.info("  note: %s", remark)
    plan = make_plan(model, warnings, seed, threads)
    made_by = provenance({"seed": seed, "household": model.household.model_dump(mode="json")})
    write_files({folder / name: text for name, text in plan_files(plan, made_by).items()})
    points = (f"- {lead} {text}" for lead, text in plan_text.answer(plan))
    return "\n".join([plan_text.verdict(plan), *points, f"The full plan: {folder / 'plan.html'}"])


def plan(job: Job, household: dict[str, Any], seed: int) -> None:
    model, warnings = prepare(Household(**household))
    log.info(write_plan(model, warnings, seed, job.outputs[0].parent, job.threads))

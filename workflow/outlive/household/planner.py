"""Plan one household and write its files. Both `outlive plan` and the workflow call this."""

import logging
from pathlib import Path

from outlive.core.errors import InputError
from outlive.household.doubts import question
from outlive.household.model import build_model
from outlive.household.plan import make_plan
from outlive.household.report import text
from outlive.household.report.files import plan_files
from outlive.household.settings import Household
from outlive.inputs.plausibility import is_warning
from outlive.store.files import write_files
from outlive.store.provenance import provenance

log = logging.getLogger(__name__)


def write_plan(household: Household, seed: int, folder: Path, threads: int) -> str:
    """Returns the short answer."""
    made_by = provenance({"seed": seed, "household": household.model_dump(mode="json")}, household.files)
    try:
        model = build_model(household)
        model.future.years.shifted(household.stress_shift)
        warnings = question(model)
    except InputError as error:
        raise InputError(f"household '{household.name}': {error}") from None
    log.info("Planning for %s", household.name)
    for remark in (*(one for one in model.remarks if not is_warning(one)), *warnings):
        log.info("  note: %s", remark)
    plan = make_plan(model, warnings, seed, threads)
    write_files({folder / name: content for name, content in plan_files(plan, made_by).items()})
    return "\n".join([*text.summary(plan), f"The full plan: {folder / 'plan.html'}"])

"""Stage 1: users' files into validated Parquet."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

from outlive.core.errors import InputError
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.options import HistorySource, LifeTableSource, ScenarioSource
from outlive.inputs.returns import read_history
from outlive.inputs.scenario_sets import read_scenarios
from outlive.steps import Job
from outlive.store import parquet as datasets
from outlive.store.archive import write_archive

log = logging.getLogger(__name__)
Data = TypeVar("Data")


def _aloud(reader: Callable[[Any, list[str]], Data], source: Any) -> Data:
    remarks: list[str] = []
    data = reader(source, remarks)
    for remark in remarks:
        log.info("note: %s", remark)
    return data


def history(job: Job, **source: Any) -> None:
    datasets.save_history(job.outputs[0], _aloud(read_history, HistorySource(**source)))


def mortality(job: Job, **source: Any) -> None:
    datasets.save_life_table(job.outputs[0], _aloud(read_life_table, LifeTableSource(**source)))


def scenarios(job: Job, **source: Any) -> None:
    datasets.save_paths(job.outputs[0], _aloud(read_scenarios, ScenarioSource(**source)))


def later_years(job: Job, **source: Any) -> None:
    """The years of a stress test. A file that lacks them costs only that test."""
    content: dict[str, Any]
    try:
        content = {"history": vars(read_history(HistorySource(**source), []))}
    except InputError as error:
        log.info("note: no stress test on compare.later_years: %s", error)
        content = {"history": None}
    write_archive(job.outputs[0], "later years", content)

"""Users' files into validated Parquet."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Self

from outlive.core.errors import InputError
from outlive.core.values import Section
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.options import HistorySource, LifeTableSource, ScenarioSource
from outlive.inputs.plausibility import notes_among, warnings_among
from outlive.inputs.returns import read_history
from outlive.inputs.scenario_sets import read_scenarios
from outlive.pipeline.job import Job, Needs, Wildcards
from outlive.store import parquet
from outlive.store.archive import write_archive

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout

log = logging.getLogger(__name__)


class Ingest(Job):
    """Read the one source that is given."""

    stage = "reading the data"
    history: HistorySource | None = None
    mortality: LifeTableSource | None = None
    scenarios: ScenarioSource | None = None

    class Inputs(Section):
        files: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        return cls(**{wildcards["source"]: getattr(layout.sources, wildcards["source"])})

    def needs(self, layout: "Layout") -> Needs:
        return Needs(4000 if self.scenarios else 1000)

    def check(self, layout: "Layout", local: bool) -> None:
        layout.data(layout.sources)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        remarks: list[str] = []
        if self.history:
            parquet.save_history(outputs[0], read_history(self.history, remarks))
        if self.mortality:
            parquet.save_life_table(outputs[0], read_life_table(self.mortality, remarks))
        if self.scenarios:
            parquet.save_paths(outputs[0], read_scenarios(self.scenarios, remarks))
        for remark in (*notes_among(remarks), *warnings_among(remarks)):
            log.info("note: %s", remark)


class IngestLaterYears(Job):
    """The years of a stress test. A file that lacks them costs only that test."""

    stage = "reading the data"
    history: HistorySource

    class Inputs(Section):
        files: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        return cls(history=layout.later_source)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        later = None
        try:
            later = vars(read_history(self.history, []))
        except InputError as error:
            log.info("note: no stress test on compare.later_years: %s", error)
        write_archive(outputs[0], "later years", {"history": later})

"""Users' files into validated Parquet."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Self

from outlive.core.errors import InputError
from outlive.core.values import Section
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.options import GroupedSource, LifeTableSource, ScenarioSource
from outlive.inputs.plausibility import notes_among, warnings_among
from outlive.inputs.scenario_sets import read_scenarios
from outlive.pipeline.job import Job, Needs, Wildcards
from outlive.store import parquet
from outlive.store.archive import write_archive
from outlive.study.sources import read_study_history

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout

log = logging.getLogger(__name__)


class Ingest(Job):
    """Read the one source that is given."""

    stage = "reading the data"
    history: GroupedSource | None = None
    after_inflation: bool = False
    mortality: LifeTableSource | None = None
    scenarios: ScenarioSource | None = None

    class Inputs(Section):
        files: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        source = wildcards["source"]
        deflated = source == "history" and layout.config.after_inflation
        return cls(**{source: getattr(layout.sources, source)}, after_inflation=deflated)

    def needs(self, layout: "Layout") -> Needs:
        return Needs(4000 if self.scenarios else 1000)

    def check(self, layout: "Layout", local: bool) -> None:
        layout.data(layout.sources)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        remarks: list[str] = []
        if self.history:
            parquet.save_history(outputs[0], read_study_history(self.history, self.after_inflation, remarks))
        if self.mortality:
            parquet.save_life_table(outputs[0], read_life_table(self.mortality, remarks))
        if self.scenarios:
            parquet.save_paths(outputs[0], read_scenarios(self.scenarios, remarks))
        for remark in (*notes_among(remarks), *warnings_among(remarks)):
            log.info("note: %s", remark)


class IngestLaterYears(Job):
    """The years of a stress test. A file that lacks them costs only that test."""

    stage = "reading the data"
    history: GroupedSource
    after_inflation: bool

    class Inputs(Section):
        files: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        return cls(history=layout.later_source, after_inflation=layout.config.after_inflation)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        later = None
        try:
            later = vars(read_study_history(self.history, self.after_inflation, []))
        except InputError as error:
            log.info("note: no stress test on compare.later_years: %s", error)
        write_archive(outputs[0], "later years", {"history": later})

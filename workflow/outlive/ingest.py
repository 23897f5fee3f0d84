"""A study's input files, read in memory: for a job or a notebook that runs a whole case by itself."""

from dataclasses import dataclass
from typing import Any

from outlive.core.life_table import LifeTable
from outlive.core.returns import History, Paths
from outlive.core.scenarios import bootstrap, split
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.options import HistorySource, LifeTableSource, ScenarioSource
from outlive.inputs.returns import read_history
from outlive.inputs.scenario_sets import read_scenarios


@dataclass(frozen=True)
class Inputs:
    life_table: LifeTable
    returns: History | Paths  #: a history to draw from, or the user's own scenarios

    @property
    def history(self) -> History | None:
        return self.returns if isinstance(self.returns, History) else None

    def paths(self, draw: dict[str, Any], shift: float) -> Paths:
        """The sample that `specs.draw` describes."""
        if isinstance(self.returns, History):
            return bootstrap(self.returns.shifted(shift), **draw)
        return split(self.returns.shifted(shift), **draw)


def read_inputs(sources: dict[str, Any], remarks: list[str]) -> Inputs:
    """Read what `specs.sources` describes."""
    life_table = read_life_table(LifeTableSource(**sources["mortality"]), remarks)
    if "scenarios" in sources:
        return Inputs(life_table, read_scenarios(ScenarioSource(**sources["scenarios"]), remarks))
    return Inputs(life_table, read_history(HistorySource(**sources["history"]), remarks))

"""A study's input files, and what is read from them."""

from dataclasses import dataclass
from typing import Self

from outlive.core.life_table import LifeTable
from outlive.core.returns import History, Paths
from outlive.core.values import Section
from outlive.inputs.groups import read_grouped
from outlive.inputs.life_tables import read_life_table
from outlive.inputs.options import FILES_TO_COME, GroupedSource, LifeTableSource, ScenarioSource
from outlive.inputs.plausibility import question, warnings_among
from outlive.inputs.scenario_sets import read_scenarios
from outlive.study.settings import Study


@dataclass(frozen=True)
class Data:
    life_table: LifeTable
    returns: History | Paths  #: a history to draw from, or the user's own scenarios
    warnings: list[str]

    @property
    def history(self) -> History | None:
        return self.returns if isinstance(self.returns, History) else None


class Sources(Section):
    """The options of each reader. There is a history or there are scenarios, never both."""

    mortality: LifeTableSource
    history: GroupedSource | None = None
    scenarios: ScenarioSource | None = None
    confirmed: bool = False
    after_inflation: bool = False

    @classmethod
    def of(cls, study: Study) -> Self:
        if study.scenarios.file:
            own = ScenarioSource.model_validate(study.scenarios, from_attributes=True, context=FILES_TO_COME)
            return cls(mortality=study.mortality, scenarios=own, after_inflation=study.after_inflation)
        return cls(
            mortality=study.mortality,
            history=study.history,
            confirmed=bool(study.confirmed),
            after_inflation=study.after_inflation,
        )

    def read(self, remarks: list[str]) -> Data:
        life_table = read_life_table(self.mortality, remarks)
        if self.scenarios:
            paths = read_scenarios(self.scenarios, remarks, self.after_inflation)
            return Data(life_table, paths, warnings_among(remarks))
        assert self.history
        history = read_grouped(self.history, remarks)
        warnings = [*warnings_among(remarks), *question(history, self.confirmed)]
        return Data(life_table, history.deflated() if self.after_inflation else history, warnings)


def read_study_history(source: GroupedSource, after_inflation: bool, remarks: list[str]) -> History:
    history = read_grouped(source, remarks)
    return history.deflated() if after_inflation else history

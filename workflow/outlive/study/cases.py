"""Which cases a config has, and which of them each table, figure and comparison shows."""

from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from outlive.core.errors import InputError
from outlive.study import published
from outlive.study.settings import Study

#: The keys in which a run must match the defaults to be the paper's case study.
CASE_STUDY = {
    "history",
    "mortality",
    "retiree",
    "outlooks",
    "annuity",
    "objective",
    "turnover",
    "kernel",
    "after_inflation",
}


class Case(NamedTuple):
    outlook: str  #: its name
    spending: float


class Cases:
    def __init__(self, study: Study) -> None:
        self.study = study
        names = [outlook.name for outlook in study.outlooks]
        self.all = [Case(name, level) for name in names for level in study.spending]
        self.compared = [Case(name, level) for name in names for level in study.compared_spending]
        self.tables = {number: Case(*case) for number, case in published.TABLES.items() if case in self.all}
        self.figures: dict[int, list[Case]] = {}
        for number, outlook in published.FIGURES.items():
            among = self.tables.values() if number == 2 else self.all
            if shown := [case for case in among if case.outlook == outlook]:
                self.figures[number] = shown

    @property
    def left_out(self) -> list[str]:
        tables = [f"Table {number}" for number in published.TABLES if number not in self.tables]
        return tables + [f"Figure {number}" for number in published.FIGURES if number not in self.figures]

    def require_table(self, number: int) -> None:
        if number in published.TABLES and number not in self.tables:
            outlook, spending = published.TABLES[number]
            raise _lacking(f"Table {number} needs the outlook '{outlook}' at a spending of {spending}")

    def require_figure(self, number: int) -> None:
        if number in published.FIGURES and number not in self.figures:
            levels = " at a spending level of Tables 3–7" if number == 2 else ""
            raise _lacking(f"Figure {number} needs the outlook '{published.FIGURES[number]}'{levels}")

    @property
    def replicated(self) -> list[Case]:
        """Those that are solved again on other seeds."""
        return [*self.tables.values(), *(Case(*case) for case in published.OTHER_CASES if case in self.all)]

    @property
    def of_paper(self) -> list[Case]:
        in_figures = [case for cases in self.figures.values() for case in cases]
        return list(dict.fromkeys([*self.tables.values(), *in_figures]))

    @property
    def headline(self) -> Case:
        """The case of the paper's main claim if it is compared, or else a middle one."""
        if published.HEADLINE in self.compared:
            return Case(*published.HEADLINE)
        levels = sorted(self.study.compared_spending)
        return Case(self.study.outlooks[0].name, levels[len(levels) // 2])

    @cached_property
    def as_published(self) -> bool:
        return _case_study(self.study) == _case_study(Study())


def _lacking(need: str) -> InputError:
    return InputError(f"{need}. Add that to `outlooks` and `spending` in the config")


def _case_study(study: Study) -> dict[str, object]:
    values = study.model_dump(include=CASE_STUDY)
    for source in ("history", "mortality"):
        values[source]["file"] = Path(values[source]["file"]).resolve()
    return values | study.scenarios.model_dump(include={"train", "test", "method", "file"})

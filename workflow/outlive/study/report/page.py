"""report.html: the paper's artifacts, the test of its policy and the comparison on one page."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from outlive.pages.exhibits import Chart
from outlive.pages.render import render
from outlive.pages.text_table import TextTable
from outlive.study.cases import Case
from outlive.study.report import agreement
from outlive.study.report.findings import CASE, Findings
from outlive.study.report.reproduction import reproduction
from outlive.study.report.unseen import Point, Unseen, as_lines
from outlive.study.stress import StressTests


@dataclass(frozen=True)
class Report:
    unseen: Unseen | None  #: the holdout, if there is one
    findings: Findings
    charts: dict[str, Chart]  #: of the comparison
    data_tables: list[TextTable]
    paper_charts: list[Chart]
    cells: pd.DataFrame  #: ours beside the published
    stress: StressTests
    validation: int  #: the number of paths
    as_published: bool
    own_scenarios: bool
    after_inflation: bool
    warnings: list[str]  #: about the data

    @property
    def reproduced(self) -> list[Point]:
        return reproduction(self.cells, len(self.paper_charts) - 1, self.as_published)

    @property
    def verdict(self) -> list[Point]:
        """Say whether the paper's policy holds up."""
        return [self.findings.verdict(), *(self.unseen.verdict() if self.unseen else [])]

    def headline(self) -> str:
        """Return two paragraphs for the terminal, with a finding on each line."""
        return f"{as_lines(self.reproduced)}\n{as_lines(self.verdict)}"

    def html(self) -> str:
        beside = None
        if len(self.cells):
            numbers = dict.fromkeys(self.cells["table"])
            beside = {
                "chart": agreement.agreement_chart(self.cells),
                "table": agreement.agreement_table(self.cells, self.as_published),
                "paired": [agreement.paired_table(self.cells, number) for number in numbers],
            }
        cases = map(Case._make, self.findings.measures[CASE].drop_duplicates().itertuples(index=False))
        return render(
            Path(__file__).with_name("templates") / "report.html",
            **vars(self),
            reproduced=self.reproduced,
            verdict=self.verdict,
            agreement=beside,
            other_cases=[case for case in cases if case != self.findings.case],
        )

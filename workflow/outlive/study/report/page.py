"""report.html: the paper's artifacts, the test of its policy and the comparison on one page."""

from dataclasses import dataclass
from pathlib import Path

from outlive.pages.exhibits import Chart
from outlive.pages.render import render
from outlive.pages.text_table import TextTable
from outlive.study import published
from outlive.study.cases import Case
from outlive.study.report import agreement
from outlive.study.report.findings import CASE, Findings
from outlive.study.report.reproduction import Reproduction
from outlive.study.report.unseen import Point, Unseen, as_lines
from outlive.study.stress import StressTests


@dataclass(frozen=True)
class Report:
    unseen: Unseen | None  #: the holdout, if there is one
    findings: Findings
    charts: dict[str, Chart]  #: of the comparison
    data_tables: list[TextTable]
    paper_charts: dict[int, Chart]  #: by their numbers
    reproduction: Reproduction
    stress: StressTests
    validation: int  #: the number of paths
    seed: int
    own_scenarios: bool
    after_inflation: bool
    warnings: list[str]  #: about the data

    @property
    def reproduced(self) -> list[Point]:
        """Tables 1 and 2 and Figure 1 need no case."""
        tables = 2 + self.reproduction.cells["table"].nunique()
        files = (
            f"Regenerated: {tables} of the paper's {2 + len(published.TABLES)} tables and"
            f" {len(self.paper_charts)} of its {1 + len(published.FIGURES)} figures.",
            "That counts files, and not agreement.",
        )
        return [files, *self.reproduction.points()]

    @property
    def verdict(self) -> list[Point]:
        """Say whether the paper's policy holds up."""
        unseen = self.unseen.verdict() if self.unseen else []
        return [self.findings.verdict(), *self.reproduction.over_refits(), *unseen]

    def headline(self) -> str:
        """Return two paragraphs for the terminal, with a finding on each line."""
        return f"{as_lines(self.reproduced)}\n{as_lines(self.verdict)}"

    def html(self) -> str:
        beside, cells = None, self.reproduction.cells
        if len(cells):
            beside = {
                "chart": agreement.agreement_chart(cells),
                "table": agreement.agreement_table(cells, self.reproduction.as_published),
                "paired": {
                    number: agreement.paired_table(cells, number) for number in cells["table"].unique()
                },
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

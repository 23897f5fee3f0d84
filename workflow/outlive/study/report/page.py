"""report.html: the findings, the paper's artifacts and the comparison on one page."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from outlive.pages.exhibits import Chart
from outlive.pages.render import render
from outlive.pages.text_table import TextTable
from outlive.study.cases import Case
from outlive.study.report import agreement
from outlive.study.report.findings import CASE, Findings
from outlive.study.report.unseen import Unseen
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
    warnings: list[str]  #: about the data

    def headline(self) -> str:
        """For the terminal, a finding a line."""
        points = self.unseen.points() if self.unseen else []
        return "".join(f"{lead} {detail}\n" for lead, detail in points) + self.findings.headline()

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
            agreement=beside,
            other_settings=agreement.OTHER_SETTINGS,
            other_cases=[case for case in cases if case != self.findings.case],
        )

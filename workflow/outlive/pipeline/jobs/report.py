"""The figures of the comparison, and the report."""

from pathlib import Path
from typing import TYPE_CHECKING, Self

from outlive.core.values import Section
from outlive.pipeline.job import Job, Maybe, Needs, One, Wildcards
from outlive.pipeline.jobs.holdout import OfFolds
from outlive.store import parquet
from outlive.store.files import write_files
from outlive.study.cases import Case
from outlive.study.fitted import load_policy
from outlive.study.holdout import load_rows
from outlive.study.settings import Retiree
from outlive.study.simulation import load_simulations
from outlive.study.stress import StressTests

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout


class DrawComparison(Job):
    stage = "drawing tables and figures"
    figure: str
    case: Case
    age: int

    class Inputs(Section):
        source: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        return cls(figure=wildcards["figure"], case=layout.cases.headline, age=layout.config.retiree.age)

    def needs(self, layout: "Layout") -> Needs:
        return Needs(2000, effort=3)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        from outlive.pages.exhibits import write_exhibit
        from outlive.study.report import comparison
        from outlive.study.tables import summary

        if self.figure == "policy_map":
            chart = comparison.policy_map(load_policy(inputs.source[0]), self.case)
        elif self.figure == "fans":
            chart = comparison.fan_chart(load_simulations(inputs.source), self.case, self.age)
        elif self.figure == "headline":
            chart = comparison.headline_chart(summary(load_simulations(inputs.source)), self.case)
        else:
            chart = comparison.frontier_chart(summary(load_simulations(inputs.source)))
        write_exhibit(outputs, chart)


class WriteReport(Job):
    """One self-contained page, and its headline as plain text."""

    stage = "writing the report"
    case: Case
    retiree: Retiree
    figures: dict[int, list[Case]]
    stress: StressTests
    as_published: bool
    own_scenarios: bool
    after_inflation: bool
    grouped_by: str | None
    warnings: list[str]  #: about the data

    class Inputs(Section):
        comparison: One
        headline: list[Path]
        wealth: Maybe
        folds: list[Path]
        paper: list[Path]
        mortality: One
        index_names: One
        published: One

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        return cls(
            case=layout.cases.headline,
            retiree=layout.config.retiree,
            figures=layout.cases.figures,
            stress=StressTests.of(layout.config),
            as_published=layout.cases.as_published,
            own_scenarios=not layout.history,
            after_inflation=layout.config.after_inflation,
            grouped_by=layout.config.history.group,
            warnings=[*layout.data(layout.sources).warnings, *layout.config.warnings],
        )

    def needs(self, layout: "Layout") -> Needs:
        return Needs(2000, effort=10)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        from outlive.study.report import agreement, comparison, paper
        from outlive.study.report.findings import Findings
        from outlive.study.report.page import Report
        from outlive.study.report.unseen import Unseen
        from outlive.study.tables import Comparison

        found, runs = Comparison.load(inputs.comparison), load_simulations(inputs.headline)
        findings = Findings(**vars(found), case=self.case, savings=self.retiree.savings)
        charts = {
            "headline": comparison.headline_chart(found.measures, self.case),
            "frontier": comparison.frontier_chart(found.measures),
            "fans": comparison.fan_chart(runs, self.case, self.retiree.age),
        }
        if inputs.wealth:
            charts["policy_map"] = comparison.policy_map(load_policy(inputs.wealth), self.case)

        life_table, paper_runs = parquet.load_life_table(inputs.mortality), load_simulations(inputs.paper)
        paper_charts = [paper.death_figure(life_table, self.retiree)]
        for number, cases in self.figures.items():
            paper_charts.append(paper.result_figure(number, [run for run in paper_runs if run.case in cases]))
        report = Report(
            unseen=Unseen.of(load_rows(inputs.folds), self.grouped_by) if inputs.folds else None,
            findings=findings,
            charts=charts,
            data_tables=[
                paper.mortality_table(life_table, self.retiree.age),
                paper.asset_table(runs[0].assets, inputs.index_names),
            ],
            paper_charts=paper_charts,
            cells=agreement.side_by_side(paper_runs, inputs.published),
            stress=self.stress,
            validation=len(runs[0].samples["validation"].outcomes.estate),
            as_published=self.as_published,
            own_scenarios=self.own_scenarios,
            after_inflation=self.after_inflation,
            warnings=self.warnings,
        )
        page, text = outputs
        write_files({page: report.html(), text: report.headline()})


class DrawHoldout(OfFolds):
    stage = "drawing tables and figures"

    def run(self, inputs: OfFolds.Inputs, outputs: list[Path], threads: int) -> None:
        from outlive.pages.exhibits import write_exhibit
        from outlive.study.report.unseen import Unseen, as_lines

        unseen, (*figure, text) = Unseen.of(load_rows(inputs.folds), self.grouped_by), outputs
        write_exhibit(figure, unseen.chart())
        write_files({text: as_lines([*unseen.verdict(), *unseen.points()])})

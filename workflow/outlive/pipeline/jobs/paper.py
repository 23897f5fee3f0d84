"""The paper's tables and figures, and ours beside the published."""

from pathlib import Path
from typing import TYPE_CHECKING, Self

from outlive.core.errors import InputError
from outlive.core.values import Section
from outlive.pipeline.job import Job, One, Wildcards
from outlive.store import parquet
from outlive.study.settings import Retiree
from outlive.study.simulation import load_simulation, load_simulations

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout


class WriteTable(Job):
    stage = "drawing tables and figures"
    number: int
    age: int

    class Inputs(Section):
        source: One
        index_names: One

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        layout.cases.require_table(int(wildcards["number"]))
        return cls(number=int(wildcards["number"]), age=layout.config.retiree.age)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        from outlive.pages.exhibits import write_exhibit
        from outlive.study.report import paper

        if self.number == 1:
            table = paper.mortality_table(parquet.load_life_table(inputs.source), self.age)
        elif self.number == 2:
            table = paper.asset_table(parquet.load_paths(inputs.source).assets, inputs.index_names)
        else:
            table = paper.holdings_table(self.number, load_simulation(inputs.source))
        write_exhibit(outputs, table)


class DrawFigure(Job):
    stage = "drawing tables and figures"
    number: int
    retiree: Retiree

    class Inputs(Section):
        source: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        layout.cases.require_figure(int(wildcards["number"]))
        return cls(number=int(wildcards["number"]), retiree=layout.config.retiree)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        from outlive.pages.exhibits import write_exhibit
        from outlive.study.report import paper

        if self.number == 1:
            chart = paper.death_figure(parquet.load_life_table(inputs.source[0]), self.retiree)
        else:
            chart = paper.result_figure(self.number, load_simulations(inputs.source))
        write_exhibit(outputs, chart)


class CompareWithPublished(Job):
    stage = "drawing tables and figures"
    as_published: bool

    class Inputs(Section):
        runs: list[Path]
        published: One

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        if not layout.cases.tables:
            raise InputError(
                "this target needs a case of the paper's tables. Check `outlooks` and `spending`"
            )
        return cls(as_published=layout.cases.as_published)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        from outlive.pages.exhibits import write_exhibit
        from outlive.study.report import agreement

        cells = agreement.side_by_side(load_simulations(inputs.runs), inputs.published)
        write_exhibit(
            outputs, agreement.agreement_table(cells, self.as_published), agreement.agreement_chart(cells)
        )


class DrawReplication(CompareWithPublished):
    """Where each published figure falls in our spread over seeds."""

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        if not layout.history:
            raise InputError("replicate needs the bootstrap. Remove `scenarios.file`")
        return super().of(layout, wildcards)

    def run(self, inputs: CompareWithPublished.Inputs, outputs: list[Path], threads: int) -> None:
        from outlive.pages.exhibits import write_exhibit
        from outlive.study.report import agreement

        runs = [load_simulation(path) for path in inputs.runs]
        spread = agreement.spread(agreement.side_by_side(runs, inputs.published))
        write_exhibit(
            outputs, agreement.spread_table(spread, self.as_published), agreement.agreement_chart(spread)
        )

"""A sweep's figure, and its table of measures."""

from pathlib import Path
from typing import TYPE_CHECKING, Self

from outlive.core.values import Section
from outlive.pipeline.job import Job, Needs, Wildcards
from outlive.store.archive import read_archive

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout


class DrawSweep(Job):
    stage = "drawing tables and figures"
    name: str
    keys: list[str]

    class Inputs(Section):
        points: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        sweep = layout.sweeps[wildcards["sweep"]]
        return cls(name=sweep.name, keys=list(sweep.vary))

    def needs(self, layout: "Layout") -> Needs:
        return Needs(2000, 15)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        import pandas as pd

        from outlive.pages.exhibits import write_exhibit
        from outlive.study.report.sweeps import sweep_chart

        points = (read_archive(path, "a simulation") for path in inputs.points)
        rows = [point["varied"] | row for point in points for row in point["measures"]]
        write_exhibit(outputs, sweep_chart(self.name, pd.DataFrame(rows), self.keys))

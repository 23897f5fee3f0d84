"""A sweep's figure, and its table of measures."""

from pathlib import Path
from typing import TYPE_CHECKING, Self

from outlive.core.values import Section
from outlive.pipeline.job import Job, Needs, Wildcards
from outlive.store.archive import read_archive
from outlive.study.sweeps import column_of, fixed_keys, values_at

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout


class DrawSweep(Job):
    stage = "drawing tables and figures"
    name: str
    keys: list[str]
    fixed: dict[str, int | float | str]  #: what the figure must say of the case

    class Inputs(Section):
        points: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        sweep, group = layout.sweeps[wildcards["sweep"]], f"sensitivity/{wildcards['sweep']}"
        any_point = layout.point_settings(group, next(iter(layout.points(group))))
        return cls(name=sweep.name, keys=list(sweep.vary), fixed=values_at(any_point, fixed_keys(sweep)))

    def needs(self, layout: "Layout") -> Needs:
        return Needs(2000, 15)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        import pandas as pd

        from outlive.pages.exhibits import write_exhibit
        from outlive.study.report.sweeps import sweep_chart

        rows = []
        for point in (read_archive(path, "a simulation") for path in inputs.points):
            varied = {column_of(key): value for key, value in point["varied"].items()}
            rows += [varied | row for row in point["measures"]]
        table = pd.DataFrame(rows).assign(**{column_of(key): value for key, value in self.fixed.items()})
        write_exhibit(outputs, sweep_chart(self.name, table, self.keys, self.fixed))

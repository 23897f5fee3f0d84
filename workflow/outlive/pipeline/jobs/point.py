"""One point of a sweep or a replication: a whole case in one job, from the input files to its measures."""

from pathlib import Path
from typing import TYPE_CHECKING, Self

from outlive.core.values import Section
from outlive.pipeline.job import Needs, Wildcards
from outlive.pipeline.jobs.fitting import FitsPolicy
from outlive.qp.size import Size
from outlive.study.cases import Case
from outlive.study.route import Draw, Fitting
from outlive.study.simulation import Simulation, run_sample
from outlive.study.sources import Sources
from outlive.study.sweeps import values_at

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout


class RunPoint(FitsPolicy):
    stage = "running sweeps"
    sources: Sources
    draws: dict[str, Draw]
    outlook: str
    varied: dict[str, int | float | str]

    class Inputs(Section):
        files: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        study = layout.point_settings(wildcards["group"], wildcards["point"])
        point, outlook = layout.points(wildcards["group"])[wildcards["point"]], study.outlooks[0]
        return cls(
            sources=Sources.of(study),
            draws={sample: Draw.of(study, sample) for sample in point.samples},
            fitting=Fitting.of(study, point.policy, outlook.shift, study.spending[0]),
            outlook=outlook.name,
            varied=values_at(study, point.varied),
        )

    def _assets(self, layout: "Layout") -> int:
        return len(layout.data(self.sources).returns.assets)

    def size(self, layout: "Layout") -> Size | None:
        return self.fitting.size(self.draws["train"].count, self._assets(layout))

    def needs(self, layout: "Layout") -> Needs:
        largest = max(draw.count for draw in self.draws.values())
        return self.needs_with_paths(layout, largest, self._assets(layout))

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        data = self.sources.read([])
        returns = data.returns.shifted(self.fitting.shift)
        paths = {name: draw.paths(returns) for name, draw in self.draws.items()}
        fitted = self.fitting.fit(paths["train"], data.life_table, data.history)
        samples = {name: run_sample(fitted, name, sample) for name, sample in paths.items()}
        run = Simulation.of(Case(self.outlook, self.fitting.spending), fitted, samples)
        measures = [run.keys | {"savings": fitted.problem.savings} | row for row in run.measures()]
        run.samples.pop("validation", None)  # thousands of points must stay small
        run.save(outputs[0], varied=self.varied, measures=measures)

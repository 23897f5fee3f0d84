"""One point of a sweep or a replication: a whole case, from the data to its measures."""

from typing import Self

from outlive.core.values import Section
from outlive.store.files import File
from outlive.study.cases import Case
from outlive.study.route import Draw, Fitting
from outlive.study.settings import Study
from outlive.study.simulation import Simulation, run_sample
from outlive.study.sources import Data, Sources
from outlive.study.sweeps import Point, values_at

#: A point that changes one of these keys reads the users' files for itself.
READING_KEYS = ("history", "mortality", "after_inflation", "confirmed")


class PointRun(Section):
    sources: Sources | None  #: None for the data that the rest of the study uses
    draws: dict[str, Draw]
    fitting: Fitting
    outlook: str
    varied: dict[str, int | float | str]

    @classmethod
    def of(cls, study: Study, point: Point, usual: Sources) -> Self:
        """`study` has the point's changes already, and `usual` are the sources without them."""
        outlook, sources = study.outlooks[0], Sources.of(study)
        reads = any(key.partition(".")[0] in READING_KEYS for key in point.changes)
        return cls(
            sources=sources if reads or sources.scenarios != usual.scenarios else None,
            draws={sample: Draw.of(study, sample) for sample in point.samples},
            fitting=Fitting.of(study, point.policy, outlook.shift, study.spending[0]),
            outlook=outlook.name,
            varied=values_at(study, point.varied),
        )

    def run(self, data: Data, path: File) -> None:
        returns = data.returns.shifted(self.fitting.shift)
        paths = {name: draw.paths(returns) for name, draw in self.draws.items()}
        fitted = self.fitting.fit(paths["train"], data.life_table, data.history)
        samples = {name: run_sample(fitted, name, sample) for name, sample in paths.items()}
        run = Simulation.of(Case(self.outlook, self.fitting.spending), fitted, samples)
        measures = [run.keys | {"savings": fitted.problem.savings} | row for row in run.measures()]
        run.samples.pop("validation", None)  # Thousands of points must stay small.
        run.save(path, varied=self.varied, measures=measures)

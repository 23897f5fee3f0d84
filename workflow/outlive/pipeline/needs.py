"""The memory and time that jobs ask a scheduler for, from their dimensions."""

from typing import NamedTuple

from outlive.core import limits
from outlive.core.errors import InputError
from outlive.pipeline.layout import Layout, Wildcards
from outlive.qp.size import Size
from outlive.study.route import Fitting
from outlive.study.sources import Data, Sources

USUAL_ASSETS = 10  #: This many are assumed while another rule has yet to make the data.


class Work(NamedTuple):
    """A job that holds this many paths at once, may solve a program, and does so this many times."""

    paths: int
    horizon: int
    assets: int
    program: Size | None = None
    repeats: int = 1

    @property
    def megabytes(self) -> float:
        sample = 600 + self.paths * self.horizon * (40 * self.assets + 100) / 1e6
        return max(sample, self.program.megabytes if self.program else 1000)

    @property
    def minutes(self) -> float:
        return self.repeats * ((self.program.minutes if self.program else 5) + self.paths / 10_000)

    def require_limit(self) -> None:
        if (values := self.paths * self.horizon * self.assets) > limits.SAMPLE_VALUES:
            raise InputError(
                f"{self.paths:,} scenarios hold {values:,} returns, past the limit of"
                f" {limits.SAMPLE_VALUES:,}. Lower `scenarios`"
            )


class Needs:
    """The work of each kind of job, by its wildcards."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.config = layout, layout.config

    def _assets(self, sources: Sources | None = None) -> int:
        data = self.layout.data(sources or self.layout.sources)
        return len(data.returns.assets) if isinstance(data, Data) else USUAL_ASSETS

    def _of_fit(self, fitting: Fitting, train: int, paths: int, assets: int, repeats: int) -> Work:
        return Work(max(train, paths), fitting.retiree.horizon, assets, fitting.size(train, assets), repeats)

    def sample(self, wildcards: Wildcards) -> Work:
        count = getattr(self.config.scenarios, wildcards["sample"])
        return Work(count, self.config.retiree.horizon, self._assets())

    def fit(self, wildcards: Wildcards) -> Work:
        fittings = self.layout.fittings(wildcards)
        return self._of_fit(fittings[0], self.config.scenarios.train, 0, self._assets(), len(fittings))

    def simulation(self, wildcards: Wildcards) -> Work:
        sizes, cases = self.config.scenarios, len(self.layout.job_cases(wildcards))
        paths = sizes.train + sizes.test + sizes.validation
        return Work(paths, self.config.retiree.horizon, self._assets(), repeats=cases)

    def stress(self, wildcards: Wildcards) -> Work:
        return self.simulation(wildcards)._replace(paths=self.config.compare.stress_paths)

    def fold(self, wildcards: Wildcards) -> Work:
        one, *others = self.layout.trials(wildcards)
        repeats = one.fits * (1 + len(others)) * (1 if wildcards.get("fold") else self.layout.fold_count)
        return self._of_fit(one.fitting, one.train.count, one.test.count, self._assets(), repeats)

    def point(self, wildcards: Wildcards) -> Work:
        run = self.layout.point(wildcards)
        paths = sum(draw.count for draw in run.draws.values())
        return self._of_fit(run.fitting, run.draws["train"].count, paths, self._assets(run.sources), 1)

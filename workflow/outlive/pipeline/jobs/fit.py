"""One policy for one outlook and spending level."""

import logging
import time
from pathlib import Path
from typing import TYPE_CHECKING, Self

from outlive.core.values import Section
from outlive.pipeline.job import Maybe, Needs, One, Wildcards
from outlive.pipeline.jobs.fitting import FitsPolicy
from outlive.pipeline.sizes import fit_needs
from outlive.qp.size import Size
from outlive.store import parquet
from outlive.study.route import Fitting

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout

log = logging.getLogger(__name__)


class Fit(FitsPolicy):
    stage = "fitting policies"

    class Inputs(Section):
        train: One
        mortality: One
        history: Maybe

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        shift, spending = layout.outlooks[wildcards["outlook"]].shift, float(wildcards["spending"])
        return cls(fitting=Fitting.of(layout.config, wildcards["policy"], shift, spending))

    def size(self, layout: "Layout") -> Size | None:
        return self.fitting.size(layout.config.scenarios.train, layout.assets)

    def needs(self, layout: "Layout") -> Needs:
        return fit_needs(self.size(layout), self.fitting.threads)

    def check(self, layout: "Layout", local: bool) -> None:
        data = layout.data(layout.sources)
        self.fitting.problem(data.returns.assets, data.life_table)  # refuses a life table that ends too soon
        super().check(layout, local)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        train, life_table = parquet.load_paths(inputs.train), parquet.load_life_table(inputs.mortality)
        history = parquet.load_history(inputs.history) if inputs.history else None
        start = time.perf_counter()
        fitted = self.fitting.fit(train, life_table, history)
        log.debug("fitted in %.2f s: %s", time.perf_counter() - start, fitted.evidence)
        fitted.save(outputs[0])

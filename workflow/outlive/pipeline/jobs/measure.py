"""Measures, into summary.csv and the comparison's tables."""

from pathlib import Path
from typing import TYPE_CHECKING, Self

from outlive.core.values import Section
from outlive.pipeline.job import Job, Needs, Wildcards
from outlive.store.files import frame_csv, write_files
from outlive.study.simulation import load_simulations

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout


class Measure(Job):
    stage = "measuring"

    class Inputs(Section):
        runs: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        return cls()

    def needs(self, layout: "Layout") -> Needs:
        return Needs(2000)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        from outlive.study.tables import evidence, summary

        runs, (summary_file, fits_file) = load_simulations(inputs.runs), outputs
        write_files({summary_file: frame_csv(summary(runs)), fits_file: frame_csv(evidence(runs))})


class MeasureComparison(Job):
    """Measures on every sample, paired differences, and distances from the bound."""

    stage = "measuring"
    against: list[str]
    bounded: bool

    class Inputs(Section):
        runs: list[Path]
        stressed: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        config = layout.config
        # The dynamic program gives a bound only if it is free and knows the paths' distribution.
        bounded = bool(layout.history) and config.scenarios.method == "years" and not config.wealth.bounds
        return cls(against=list(dict.fromkeys([config.compare.policies[0], "wealth"])), bounded=bounded)

    def needs(self, layout: "Layout") -> Needs:
        return Needs(2000, effort=5)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        from outlive.study.tables import Comparison

        found = Comparison.of(load_simulations(inputs.runs + inputs.stressed), self.against, self.bounded)
        *tables, archive = outputs
        write_files(dict(zip(tables, map(frame_csv, vars(found).values()), strict=True)))
        found.save(archive)

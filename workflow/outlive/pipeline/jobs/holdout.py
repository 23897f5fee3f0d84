"""Policies fitted with a block of years held out, and judged on that block."""

from pathlib import Path
from typing import TYPE_CHECKING, Self

from outlive.core.errors import InputError
from outlive.core.measures import outcomes
from outlive.core.values import Section
from outlive.pipeline.job import Job, Maybe, Needs, One, Wildcards
from outlive.pipeline.jobs.fitting import FitsPolicy
from outlive.qp.size import Size
from outlive.store import parquet
from outlive.store.files import csv_text, write_files
from outlive.study.holdout import folds, load_rows, save_row, whole_history
from outlive.study.route import Draw, Fitting
from outlive.study.simulation import measure_row
from outlive.study.stress import load_later_years

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout


def _require_folds(layout: "Layout") -> None:
    if not layout.history:
        raise InputError("a holdout needs a history to hold years out of. Remove `scenarios.file`")
    layout.data(layout.sources)
    if not layout.folds:
        raise InputError("a holdout needs a fold, and two years. Raise holdout.folds, or widen history.years")


class RunFold(FitsPolicy):
    """One policy at one spending level, from its fit to its measures."""

    stage = "holding years out"
    fold: int
    folds: int
    block: int
    outlook: str
    train: Draw
    test: Draw

    class Inputs(Section):
        history: One
        later: Maybe
        mortality: One

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        config, outlook, fold = layout.config, layout.config.outlooks[0], int(wildcards["fold"])
        _require_folds(layout)
        if fold > len(layout.folds):
            raise InputError(f"this config has {len(layout.folds)} folds, and no fold {fold}. Name another")
        return cls(
            fold=fold,
            folds=config.holdout.folds,
            block=config.holdout.block_years,
            outlook=outlook.name,
            fitting=Fitting.of(config, wildcards["policy"], outlook.shift, float(wildcards["spending"])),
            train=Draw.of(config, "train"),
            test=Draw.of(config, "validation").model_copy(update={"count": config.compare.stress_paths}),
        )

    def size(self, layout: "Layout") -> Size | None:
        return self.fitting.size(self.train.count, layout.assets)

    def needs(self, layout: "Layout") -> Needs:
        return self.needs_with_paths(layout, self.test.count, layout.assets)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        history = whole_history(parquet.load_history(inputs.history), load_later_years(inputs.later))
        (past, held_out), shift = folds(history, self.folds, self.block)[self.fold - 1], self.fitting.shift
        train = self.train.paths(past.shifted(shift))
        fitted = self.fitting.fit(train, parquet.load_life_table(inputs.mortality), past)
        per_path = outcomes(fitted.problem, fitted.simulate(self.test.paths(held_out.shifted(shift))))
        keys = {
            "fold": self.fold,
            "policy": fitted.name,
            "spending": self.fitting.spending,
            "outlook": self.outlook,
        }
        years = {
            "first_year": held_out.years[0],
            "last_year": held_out.years[-1],
            "years_held_out": len(held_out.years),
            "years_fitted": len(past.years),
        }
        save_row(outputs[0], keys | years | measure_row(per_path, fitted.annuity))


class OfFolds(Job):
    """A job that reads them all."""

    class Inputs(Section):
        folds: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        _require_folds(layout)
        return cls()


class MeasureHoldout(OfFolds):
    stage = "measuring"

    def run(self, inputs: OfFolds.Inputs, outputs: list[Path], threads: int) -> None:
        rows = load_rows(inputs.folds)
        write_files({outputs[0]: csv_text([rows[0].keys(), *(row.values() for row in rows)])})

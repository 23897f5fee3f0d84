"""Policies fitted with a block of years or a group held out, and judged on that."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from outlive.core.errors import InputError
from outlive.core.values import Section
from outlive.pipeline.job import Job, Maybe, Needs, One, Wildcards
from outlive.pipeline.jobs.fitting import FitsPolicy
from outlive.qp.size import Size
from outlive.store import parquet
from outlive.study.fold_trial import FoldTrial
from outlive.study.holdout import eras, folds, save_row, whole_history
from outlive.study.route import Draw, Fitting
from outlive.study.settings import Tuning
from outlive.study.stress import load_later_years

if TYPE_CHECKING:
    from outlive.pipeline.layout import Layout


def _require_folds(layout: "Layout") -> None:
    if not layout.history:
        raise InputError("a holdout needs a history to hold years out of. Remove `scenarios.file`")
    layout.data(layout.sources)
    if not layout.folds and layout.config.holdout.judged_from is not None:
        raise InputError("holdout.judged_from leaves no years on one side. Choose a year within the history")
    if not layout.folds:
        raise InputError("a holdout needs a fold, and two years. Raise holdout.folds, or widen history.years")


class RunFold(FitsPolicy):
    """One policy at one spending level, from its fit to its measures."""

    stage = "holding years out"
    fold: int
    folds: int
    block: int
    judged_from: int | None
    outlook: str
    train: Draw
    test: Draw
    tuning: Tuning | None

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
            judged_from=config.holdout.judged_from,
            outlook=outlook.name,
            fitting=Fitting.of(config, wildcards["policy"], outlook.shift, float(wildcards["spending"])),
            train=Draw.of(config, "train"),
            test=Draw.of(config, "validation").model_copy(update={"count": config.compare.stress_paths}),
            tuning=config.holdout.tuning if wildcards["policy"] in ("kernel", "linear") else None,
        )

    @property
    def trial(self) -> FoldTrial:
        return FoldTrial(fitting=self.fitting, train=self.train, test=self.test, tuning=self.tuning)

    def size(self, layout: "Layout") -> Size | None:
        return self.fitting.size(self.train.count, layout.assets)

    def needs(self, layout: "Layout") -> Needs:
        one, fits = self.needs_with_paths(layout, self.test.count, layout.assets), self.trial.fits
        return one._replace(minutes=one.minutes * fits, effort=one.effort * fits)

    def run(self, inputs: Inputs, outputs: list[Path], threads: int) -> None:
        history = whole_history(parquet.load_history(inputs.history), load_later_years(inputs.later))
        all_folds = folds(history, self.folds, self.block, self.judged_from)
        fold, trial, shared_eras = all_folds[self.fold - 1], self.trial, []
        row: dict[str, Any] = {
            "fold": self.fold,
            "policy": self.fitting.policy,
            "spending": self.fitting.spending,
            "outlook": self.outlook,
            "first_year": fold.held_out.years[0],
            "last_year": fold.held_out.years[-1],
            "years_held_out": len(fold.held_out.years),
            "years_fitted": len(fold.fitted_on.years),
        }
        if len(set(history.groups)) > 1:
            # With draws of its own, each group's luck in training shows in the spread over the groups.
            row["group"] = fold.held_out.groups[0]
            trial, shared_eras = trial.on_stream(row["group"]), eras(all_folds, self.block)
        save_row(
            outputs[0], row | trial.measures(fold, parquet.load_life_table(inputs.mortality), shared_eras)
        )


class OfFolds(Job):
    """A job that reads them all."""

    grouped_by: str | None

    class Inputs(Section):
        folds: list[Path]

    @classmethod
    def of(cls, layout: "Layout", wildcards: Wildcards) -> Self:
        _require_folds(layout)
        return cls(grouped_by=layout.config.history.group)

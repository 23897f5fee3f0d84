"""One policy on one fold: it is tuned and fitted without the fold, and then judged on it."""

import logging
from typing import Any, Self

import numpy as np

from outlive.core.arrays import Array
from outlive.core.life_table import LifeTable
from outlive.core.measures import Outcomes, outcomes
from outlive.core.returns import History
from outlive.core.values import Section
from outlive.policies.settings import ProgramSettings
from outlive.study.fitted import FittedPolicy
from outlive.study.holdout import INNER_FOLDS, Fold, eras, inner_folds
from outlive.study.route import Draw, Fitting
from outlive.study.settings import Study, Tuning
from outlive.study.simulation import measure_row

log = logging.getLogger(__name__)


class FoldTrial(Section):
    fitting: Fitting
    train: Draw
    test: Draw
    tuning: Tuning | None = None
    outlook: str  #: its name

    @classmethod
    def of(cls, study: Study, policy: str, spending: float) -> Self:
        return cls(
            fitting=Fitting.of(study, policy, study.outlooks[0].shift, spending),
            train=Draw.of(study, "train"),
            test=Draw.of(study, "validation").model_copy(update={"count": study.compare.stress_paths}),
            tuning=study.holdout.tuning if policy in ("kernel", "linear") else None,
            outlook=study.outlooks[0].name,
        )

    @property
    def fits(self) -> int:
        return 1 + (INNER_FOLDS * len(self._candidates(self.tuning)) if self.tuning else 0)

    def on_stream(self, name: str) -> Self:
        """Return the same trial with random numbers of its own."""
        draws = {"train": self.train, "test": self.test}
        own = {
            key: draw.model_copy(update={"sample": f"{draw.sample} {name}"}) for key, draw in draws.items()
        }
        return self.model_copy(update=own)

    def row(
        self, number: int, folds: list[Fold], grouped: bool, block: int, life_table: LifeTable
    ) -> dict[str, Any]:
        """Return the row of holdout/measures.csv for one of the folds, which are numbered from 1."""
        fold = folds[number - 1]
        row = {
            "fold": number,
            "policy": self.fitting.policy,
            "spending": self.fitting.spending,
            "outlook": self.outlook,
            "first_year": fold.held_out.years[0],
            "last_year": fold.held_out.years[-1],
            "years_held_out": len(fold.held_out.years),
            "years_fitted": len(fold.fitted_on.years),
        }
        if not grouped:
            return row | self._measures(fold, life_table, [])
        # With draws of its own, each group's luck in training shows in the spread over the groups.
        group = fold.held_out.groups[0]
        return row | {"group": group} | self.on_stream(group)._measures(fold, life_table, eras(folds, block))

    def _measures(self, fold: Fold, life_table: LifeTable, eras: list[Array]) -> dict[str, Any]:
        """Return the held-out measures, any settings chosen, and the objective without each era."""
        chosen = self._best_settings(self.tuning, fold.fitted_on, life_table) if self.tuning else {}
        fitted, held_out = self._fit(fold.fitted_on, life_table, chosen), fold.held_out
        row: dict[str, Any] = measure_row(self._outcomes(fitted, held_out), fitted.annuity) | chosen
        if eras:
            kept = [~np.isin(held_out.years, era) for era in eras]
            parts = [held_out.part(rows) if rows.any() else held_out for rows in kept]
            row["without_era"] = [float(self._outcomes(fitted, part).objective.mean()) for part in parts]
        return row

    def _candidates(self, tuning: Tuning) -> list[dict[str, float]]:
        assert isinstance(self.fitting.settings, ProgramSettings)
        kernel = self.fitting.settings.kernel
        found = [{"regularisation": value} for value in tuning.regularisation or [kernel.regularisation]]
        if self.fitting.policy == "linear":
            return found
        return [{"sigma": sigma} | one for sigma in tuning.sigma or [kernel.sigma] for one in found]

    def _best_settings(self, tuning: Tuning, history: History, life_table: LifeTable) -> dict[str, float]:
        """Cross-validate within the history. Every candidate meets the same paths."""
        trials = [(self.on_stream(f"inner {k}"), fold) for k, fold in enumerate(inner_folds(history))]

        def objective(candidate: dict[str, float]) -> float:
            total = sum(
                trial._outcomes(trial._fit(past, life_table, candidate), held_out).objective.mean()
                for trial, (past, held_out) in trials
            )
            log.debug("with %s the inner folds' objectives add up to %.0f", candidate, total)
            return total

        return min(self._candidates(tuning), key=objective)

    def _fit(self, history: History, life_table: LifeTable, kernel: dict[str, float]) -> FittedPolicy:
        fitting, settings = self.fitting, self.fitting.settings
        if isinstance(settings, ProgramSettings):
            settings = settings.model_copy(update={"kernel": settings.kernel.model_copy(update=kernel)})
            fitting = fitting.model_copy(update={"settings": settings})
        return fitting.fit(self.train.paths(history.shifted(fitting.shift)), life_table, history)

    def _outcomes(self, fitted: FittedPolicy, history: History) -> Outcomes:
        return outcomes(fitted.problem, fitted.follow(self.test.paths(history.shifted(self.fitting.shift))))

"""The measures of all the folds, and the differences between policies with their standard errors."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from outlive.study.holdout import two_way_error

FIXED = ("fixed_mix", "fixed_funds")
ROUNDING = 1e-4  #: Two solves of the same policy can differ by this share of the objective.
DIFFERENCES = ["spending", "policy", "against", "objective", "objective_se", "folds_won"]


class Difference(NamedTuple):
    """One policy's objective less another's, so that below zero is better."""

    mean: float
    error: float
    folds_won: int

    @property
    def is_clear(self) -> bool:
        return abs(self.mean) > 2 * self.error


@dataclass(frozen=True)
class FoldMeasures:
    measures: pd.DataFrame  #: It has a row for each fold, policy and spending level.
    grouped_by: str | None  #: This is what a group is, such as a country, if the folds are groups.

    @classmethod
    def of(cls, rows: list[dict[str, Any]], grouped_by: str | None = None) -> Self:
        return cls(pd.DataFrame(rows), grouped_by if "group" in rows[0] else None)

    @property
    def policies(self) -> list[str]:
        return list(dict.fromkeys(self.measures["policy"]))

    @property
    def levels(self) -> list[float]:
        return sorted(set(self.measures["spending"]))

    @property
    def held_out(self) -> pd.Series:
        """Return each fold's group, or else its years."""
        folds = self.measures.groupby("fold").first()
        if self.grouped_by:
            return folds["group"]
        return folds["first_year"].astype(str) + "–" + folds["last_year"].astype(str)

    @property
    def independent(self) -> float:
        """Return how many blocks of years that do not overlap the folds amount to."""
        first = self.measures.iloc[0]
        return float(min(len(self.held_out), 1 + first["years_fitted"] / first["years_held_out"]))

    def by_fold(self, level: float, column: str = "objective") -> pd.DataFrame:
        """Return a column for each policy."""
        rows = self.measures[self.measures["spending"] == level]
        return rows.pivot(index="fold", columns="policy", values=column)[self.policies]

    def mean(self, level: float, policy: str, column: str) -> float:
        return float(self.by_fold(level, column)[policy].mean())

    def baseline(self, level: float) -> str:
        """Return the better fixed mix; with none, the last policy."""
        fixed = [name for name in FIXED if name in self.policies] or self.policies[-1:]
        return str(self.by_fold(level)[fixed].mean().idxmin())

    def versus(self, level: float, policy: str, other: str) -> Difference:
        objectives = self.by_fold(level)
        gaps = objectives[policy] - objectives[other]
        if self.grouped_by and len(gaps) > 1:
            partial = self.by_fold(level, "without_era")
            error = two_way_error(gaps.to_numpy(), np.stack(partial[policy]) - np.stack(partial[other]))
        else:
            error = gaps.std() / np.sqrt(self.independent)
        error = np.maximum(error, ROUNDING * objectives[other].abs().mean())
        return Difference(gaps.mean(), error, int((gaps < 0).sum()))

    def differences(self) -> pd.DataFrame:
        contests = [(level, *pair) for level in self.levels for pair in combinations(self.policies, 2)]
        return pd.DataFrame([(*contest, *self.versus(*contest)) for contest in contests], columns=DIFFERENCES)

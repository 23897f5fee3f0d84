"""A fitted policy on returns that its fit never saw."""

from collections.abc import Iterator
from typing import Self

import numpy as np

from outlive.core.measures import outcomes
from outlive.core.returns import History
from outlive.core.scenarios import bootstrap
from outlive.core.values import Section
from outlive.store.archive import read_archive, write_archive
from outlive.store.files import File
from outlive.study.fitted import FittedPolicy
from outlive.study.settings import Doubtful, Study
from outlive.study.simulation import Sample


class StressTests(Section):
    count: int
    seed: int
    block: int
    later_years: tuple[int, int] | None
    doubtful: Doubtful | None

    @classmethod
    def of(cls, study: Study) -> Self:
        return cls(
            count=study.compare.stress_paths,
            seed=study.seed,
            block=study.scenarios.block_years,
            later_years=study.compare.later_years,
            doubtful=study.compare.doubtful,
        )

    def _histories(self, history: History, later: History | None) -> Iterator[tuple[str, History]]:
        """The tests that apply to this history."""
        if later and not later.overlaps(history):
            yield "later_years", later
        yield "blocks", history
        if self.doubtful:
            first, last = self.doubtful.years
            cells = np.outer(
                (history.years >= first) & (history.years <= last),
                [asset.casefold() == self.doubtful.asset.casefold() for asset in history.assets],
            )
            if cells.any():
                yield "doubtful_down", history.shifted(-abs(self.doubtful.shift) * cells)
                yield "doubtful_up", history.shifted(abs(self.doubtful.shift) * cells)

    def run(
        self, policies: list[FittedPolicy], shift: float, history: History, later: History | None
    ) -> list[dict[str, Sample]]:
        """Every test reuses the validation sample's random numbers, so differences from it are not noise."""
        found: list[dict[str, Sample]] = [{} for _ in policies]
        for name, years in self._histories(history, later):
            method, horizon = "blocks" if name == "blocks" else "years", policies[0].problem.horizon
            paths = bootstrap(
                years.shifted(shift), self.count, horizon, self.seed, "validation", method, self.block
            )
            for fitted, samples in zip(policies, found, strict=True):
                samples[name] = Sample(outcomes(fitted.problem, fitted.follow(paths)))
        return found


def save_later_years(path: File, later: History | None) -> None:
    write_archive(path, "later years", {"history": vars(later) if later else None})


def load_later_years(path: File | None = None) -> History | None:
    """None if they were not asked for, or the history's file lacks them."""
    stored = read_archive(path, "later years")["history"] if path else None
    if not stored:
        return None
    return History(**stored | {name: tuple(stored.get(name, ())) for name in ("assets", "groups")})

"""The figures that the paper's claims rest on, for this run and for refits on other seeds."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from outlive.store.archive import read_archive
from outlive.store.files import File
from outlive.study import likeness, published
from outlive.study.simulation import Simulation, load_simulation

FRESH = ("ruin_probability", "estate")  #: These measures of the headline case are from the validation sample.


def name_of(figure: str, outlook: str, spending: float) -> str:
    return f"{figure} {outlook} {spending:.15g}"


def _figures(run: Simulation, measures: list[dict[str, Any]]) -> dict[str, float]:
    by_sample, fan = {row["sample"]: row for row in measures}, run.samples["train"].fan
    assert fan is not None
    found = {name: by_sample["train"][name] for name in ("annuity", "ets", "estate")}
    exhausted = np.flatnonzero(fan[len(fan) // 2, 1:] <= run.case.spending)
    found["median_runs_out"] = 1 + exhausted[0] if len(exhausted) else np.nan
    if run.case == published.HEADLINE and "validation" in by_sample:
        found |= {f"fresh_{name}": by_sample["validation"][name] for name in FRESH}
        found["last_portfolio"] = run.holdings[-1].sum()
    return {name_of(figure, *run.case): float(value) for figure, value in found.items()}


def figures_of(runs: Iterable[Simulation]) -> pd.Series:
    """Return one seed's figures, each named for its measure and its case, as in `ets optimistic 50000`."""
    figures = {name: value for run in runs for name, value in _figures(run, run.measures()).items()}
    return pd.Series(figures, dtype=float)


def load_points(files: Iterable[File]) -> tuple[dict[int, list[Simulation]], pd.DataFrame]:
    """Return the runs of each seed, and their figures, with a row for each seed."""
    runs: dict[int, list[Simulation]] = {}
    figures: dict[int, dict[str, float]] = {}
    for file in files:
        stored, run = read_archive(file, "a simulation"), load_simulation(file)
        seed = stored["varied"]["seed"]
        runs.setdefault(seed, []).append(run)
        figures.setdefault(seed, {}).update(_figures(run, stored["measures"]))
    return runs, pd.DataFrame.from_dict(figures, orient="index")


@dataclass(frozen=True)
class Refits:
    own: pd.Series  #: the figures of the run that they were made beside
    seeds: pd.DataFrame  #: the figures of each refit
    remoteness: pd.DataFrame  #: of each seed and of the paper, with a column for each of `likeness.PARTS`

    def p_value(self, part: str) -> float:
        return likeness.p_value(self.remoteness[part])

    def range(self, name: str) -> tuple[float, float]:
        return self.seeds[name].min(), self.seeds[name].max()

    def are_of(self, figures: pd.Series) -> bool:
        """Say whether they were made beside a run with these figures, to the solver's precision."""
        theirs = figures.reindex(self.own.index)
        floor = np.where(self.own.index.str.startswith(("annuity", "estate")), 100, 1e-3)
        return bool(np.isclose(theirs, self.own, rtol=1e-3, atol=floor, equal_nan=True).all())

    def frame(self) -> pd.DataFrame:
        """Return the content of refits.csv."""
        rows = pd.concat([self.own.to_frame("own").T, self.seeds])
        both = pd.concat([self.remoteness.add_prefix("remoteness "), rows], axis=1)
        return both.rename_axis("seed").reset_index()

    @classmethod
    def read(cls, file: File) -> Self:
        frame = pd.read_csv(file, index_col="seed", dtype={"seed": str})
        remote = {f"remoteness {part}": part for part in likeness.PARTS}
        figures = frame.drop(columns=list(remote), index=likeness.PAPER)
        remoteness = frame[list(remote)].drop(index="own").rename(columns=remote)
        return cls(figures.loc["own"], figures.drop(index="own"), remoteness)

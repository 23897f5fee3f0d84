"""Simulations as tables of measures."""

from dataclasses import dataclass, fields
from typing import Self

import pandas as pd

from outlive.core.measures import estimates, paired
from outlive.store.archive import read_archive, write_archive
from outlive.store.files import File
from outlive.study.simulation import Row, Simulation

KEYS = ["outlook", "policy", "spending"]


def summary(runs: list[Simulation]) -> pd.DataFrame:
    return pd.DataFrame(row for run in runs for row in run.measures())


def evidence(runs: list[Simulation]) -> pd.DataFrame:
    return pd.DataFrame(run.keys | run.evidence | run.keys for run in runs)


@dataclass(frozen=True)
class Comparison:
    measures: pd.DataFrame
    differences: pd.DataFrame
    gaps: pd.DataFrame

    @classmethod
    def of(cls, runs: list[Simulation], against: list[str], bounded: bool) -> Self:
        measures = summary(runs)
        return cls(measures, _differences(runs, against), _gaps(runs, measures, bounded))

    def save(self, path: File) -> None:
        """Unlike the CSV files, this keeps every digit and every name as it is."""
        write_archive(
            path, "a comparison", {name: table.to_dict("list") for name, table in vars(self).items()}
        )

    @classmethod
    def load(cls, path: File) -> Self:
        stored = read_archive(path, "a comparison")
        return cls(*(pd.DataFrame(stored[part.name]) for part in fields(cls)))


def _differences(runs: list[Simulation], against: list[str]) -> pd.DataFrame:
    """Each policy less each of `against`, path by path, on every sample that no fit saw."""
    rows: list[Row] = []
    for base in (run for run in runs if run.policy in against):
        rivals = [run for run in runs if run is not base and run.case == base.case]
        for name in (name for name in base.samples if name != "train"):
            theirs = estimates(base.samples[name].outcomes)
            for run in rivals:
                found = paired(estimates(run.samples[name].outcomes), theirs)
                rows.append({**run.keys, "sample": name, "against": base.policy, **found})
    return pd.DataFrame(rows, columns=None if rows else [*KEYS, "sample", "against"])


def _gaps(runs: list[Simulation], measures: pd.DataFrame, bounded: bool) -> pd.DataFrame:
    """In sample against out of sample, and the distance from the dynamic program's bound, if any."""
    exact = [run for run in runs if bounded and run.policy in ("wealth", "wealth_capped")]
    bounds = {tuple(run.case): run.evidence["value"] for run in exact}
    train, fresh = (measures[measures["sample"] == name].set_index(KEYS) for name in ("train", "validation"))
    table = pd.DataFrame(index=fresh.index)
    table["bound"] = [bounds.get((outlook, spending), float("nan")) for outlook, _, spending in fresh.index]
    table["above_bound"], table["above_bound_se"] = fresh["objective"] - table["bound"], fresh["objective_se"]
    for name in ("objective", "estate", "ets", "ruin_probability"):
        table[f"{name}_train"], table[f"{name}_validation"] = train[name], fresh[name]
        table[f"{name}_gap"] = fresh[name] - train[name]
        table[f"{name}_gap_se"] = (fresh[f"{name}_se"] ** 2 + train[f"{name}_se"] ** 2) ** 0.5
    return table.reset_index()

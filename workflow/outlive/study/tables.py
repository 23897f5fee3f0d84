"""Stored simulations as tables of measures."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from outlive.core.measures import estimates
from outlive.store.archive import read_archive
from outlive.study.simulation import measure_row

KEYS = ["outlook", "policy", "spending"]
Run = dict[str, Any]  #: a stored simulation: KEYS, annuity, assets, age, evidence, samples


def load_run(path: Path) -> Run:
    return read_archive(path, "a simulation")


def load_runs(paths: Iterable[Path]) -> list[Run]:
    """One run for each case. A case's stress tests join its samples."""
    runs: dict[tuple[Any, ...], Run] = {}
    for path in paths:
        run = load_run(path)
        runs.setdefault(tuple(run[key] for key in KEYS), run)["samples"] |= run["samples"]
    return list(runs.values())


def _keys(run: Run) -> dict[str, Any]:
    return {key: run[key] for key in KEYS}


def summary(runs: list[Run]) -> pd.DataFrame:
    return pd.DataFrame(
        _keys(run) | {"sample": name} | measure_row(sample["outcomes"], run["annuity"])
        for run in runs
        for name, sample in run["samples"].items()
    )


def evidence(runs: list[Run]) -> pd.DataFrame:
    return pd.DataFrame(_keys(run) | run["evidence"] for run in runs)


def differences(runs: list[Run], against: list[str]) -> pd.DataFrame:
    """Each policy less each of `against`, path by path, on every sample that no fit saw."""
    rows = []
    for base in (run for run in runs if run["policy"] in against):
        rivals = [
            run
            for run in runs
            if run is not base and (run["outlook"], run["spending"]) == (base["outlook"], base["spending"])
        ]
        for name in (name for name in base["samples"] if name != "train"):
            theirs = estimates(base["samples"][name]["outcomes"])
            for run in rivals:
                paired = {
                    key: ours.minus(theirs[key])
                    for key, ours in estimates(run["samples"][name]["outcomes"]).items()
                }
                values = {key: one.value for key, one in paired.items()} | {
                    f"{key}_se": one.se for key, one in paired.items()
                }
                rows.append(_keys(run) | {"sample": name, "against": base["policy"]} | values)
    return pd.DataFrame(rows, columns=None if rows else [*KEYS, "sample", "against"])


def gaps(runs: list[Run], measures: pd.DataFrame, bounded: bool) -> pd.DataFrame:
    """In sample against out of sample, and the distance from the dynamic programme's bound, if any."""
    bounds = {
        (run["outlook"], run["spending"]): run["evidence"]["value"]
        for run in runs
        if bounded and "value" in run["evidence"]
    }
    train, fresh = (measures[measures["sample"] == name].set_index(KEYS) for name in ("train", "validation"))
    table = pd.DataFrame(index=fresh.index)
    table["bound"] = [bounds.get((outlook, spending), float("nan")) for outlook, _, spending in fresh.index]
    table["above_bound"], table["above_bound_se"] = fresh["objective"] - table["bound"], fresh["objective_se"]
    for name in ("objective", "estate", "ets", "ruin_probability"):
        table[f"{name}_train"], table[f"{name}_validation"] = train[name], fresh[name]
        table[f"{name}_gap"] = fresh[name] - train[name]
        table[f"{name}_gap_se"] = (fresh[f"{name}_se"] ** 2 + train[f"{name}_se"] ** 2) ** 0.5
    return table.reset_index()

"""The points of a sweep as tables of measures."""

from collections.abc import Iterable

import pandas as pd

from outlive.store.archive import read_archive
from outlive.store.files import File
from outlive.study.sweeps import column_of, is_seed


def sweep_table(points: Iterable[File]) -> pd.DataFrame:
    """Return a row for each point and sample."""
    rows = []
    for point in (read_archive(path, "a simulation") for path in points):
        varied = {column_of(key): value for key, value in point["varied"].items()}
        rows += [varied | row for row in point["measures"]]
    return pd.DataFrame(rows)


def over_seeds(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Return each measure's mean over the seeds, its standard deviation, and its least and greatest value."""
    case = dict.fromkeys([*(column_of(key) for key in keys if not is_seed(key)), "policy", "sample"])
    measures = ["annuity", *(name.removesuffix("_se") for name in table if name.endswith("_se"))]
    groups = table.groupby(list(case), sort=False, dropna=False)[measures]
    found = groups.agg(["mean", "std", "min", "max"])
    found.columns = [f"{measure}_{statistic}" for measure, statistic in found.columns]
    found.insert(0, "seeds", groups.size())
    return found.reset_index()

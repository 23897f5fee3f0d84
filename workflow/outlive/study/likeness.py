"""How near the paper's Tables 3–11 lie to ours, given how far ours lie from each other from seed to seed.

The cells of one run are strongly correlated, so counting those that agree says little. Here a whole run is
one point, and the paper is one more. There are two parts, each with its own distance:

- The first decisions are the premium and the holdings at t = 0. Two runs are as far apart as the money, in
  thousands, that would have to move in the average table to turn one into the other.
- The later means are the holdings at every later date. They span four orders of magnitude, so two runs are as
  far apart as the mean absolute logarithm of their cells' ratios, with $10,000 added to each cell.
"""

import numpy as np
import pandas as pd

from outlive.core.arrays import Array

PARTS = {"first": "first decisions", "later": "later means"}
PAPER = "paper"  #: This is the name of the paper's column, beside those of the seeds.
SMALL_HOLDING = 10  #: in thousands
CLEARLY = 2  #: standard deviations


def points(cells: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return each part's cells, scaled so that a distance is a sum of absolute differences.

    `cells` has `table`, `row`, `t`, `seed`, `ours` and `published`. The result has a column for each seed,
    rounded to thousands as the paper is, and the paper's column last.
    """
    cells = cells[~cells["row"].isin(["Portfolio", "ETS"])]
    wide = cells.pivot(index=["table", "row", "t"], columns="seed", values="ours").round()
    wide[PAPER] = cells.groupby(["table", "row", "t"])["published"].first()
    first, later = wide.query("t == 0"), wide.query("t > 0 and row != 'Annuity'")
    return {
        "first": first / (2 * cells["table"].nunique()),
        "later": np.log(later + SMALL_HOLDING) / max(len(later), 1),
    }


def remoteness(part: pd.DataFrame) -> pd.Series:
    """Return each column's mean distance from all the others. It treats the paper as it does any seed."""
    values = part.to_numpy()
    distances = np.abs(values[:, :, None] - values[:, None, :]).sum(axis=0)
    return pd.Series(distances.sum(axis=1) / (values.shape[1] - 1), part.columns)


def p_value(remote: pd.Series) -> float:
    """Return the share of all the runs, the paper included, that are at least as remote as the paper.

    If the paper is one more seed of ours, every rank is equally likely, whatever the cells' correlation.
    """
    return float((remote >= remote[PAPER]).mean())


def _spread(seeds: Array) -> Array:
    """Return the mean absolute difference between two seeds, for each cell."""
    count = seeds.shape[1]
    return np.abs(seeds[:, :, None] - seeds[:, None, :]).sum(axis=(1, 2)) / max(count * (count - 1), 1)


def score(seeds: Array, observed: Array) -> float:
    """Return the continuous ranked probability score of the seeds, (cells, seeds), summed over the cells.

    Lower is better. The score is proper: a reading gains nothing by spreading its seeds wider or narrower.
    """
    return float((np.abs(seeds - observed[:, None]).mean(axis=1) - _spread(seeds) / 2).sum())


def score_of_paper(part: pd.DataFrame) -> float:
    return score(part.drop(columns=PAPER).to_numpy(), part[PAPER].to_numpy())


def lead(one: pd.DataFrame, other: pd.DataFrame) -> tuple[float, float]:
    """Return by how much one reading scores better than another, and that lead's standard deviation.

    The paper is a single draw. So each seed of either reading stands in for it in turn, and is scored by the
    remaining seeds. The deviation is that of those leads, within each reading.
    """
    ours, theirs = (part.drop(columns=PAPER).to_numpy() for part in (one, other))

    def lead_on(source: Array, k: int) -> float:
        return score(np.delete(theirs, k, 1), source[:, k]) - score(np.delete(ours, k, 1), source[:, k])

    found = score_of_paper(other) - score_of_paper(one)
    if ours.shape[1] < 3:
        return found, np.inf
    leads = [[lead_on(source, k) for k in range(source.shape[1])] for source in (ours, theirs)]
    return found, float(np.sqrt(np.var(leads, axis=1, ddof=1).mean()))


def winner(readings: dict[str, dict[str, pd.DataFrame]], incumbent: str) -> str | None:
    """Return the reading that should replace the incumbent, if there is one.

    It must lead the incumbent in both parts, and clearly in at least one, and no reading may clearly lead it
    in either. Of several, it is the one with the lowest sum of its scores over the incumbent's.
    """

    def clearly_leads(one: str, other: str) -> bool:
        leads = (lead(readings[one][part], readings[other][part]) for part in PARTS)
        return any(found > CLEARLY * deviation for found, deviation in leads)

    relative = {
        name: [score_of_paper(parts[part]) / score_of_paper(readings[incumbent][part]) for part in PARTS]
        for name, parts in readings.items()
    }
    winners = [
        name
        for name in readings
        if max(relative[name]) < 1
        and clearly_leads(name, incumbent)
        and not any(clearly_leads(other, name) for other in readings if other != name)
    ]
    return min(winners, key=lambda name: sum(relative[name]), default=None)


def excess_by_asset(part: pd.DataFrame) -> pd.Series:
    """Return how much farther the paper is from our seeds than they are from each other, by asset."""
    seeds = part.drop(columns=PAPER)
    excess = seeds.sub(part[PAPER], axis=0).abs().mean(axis=1) - _spread(seeds.to_numpy())
    return excess.groupby("row").sum()

"""What a series of numbers looks like, judged by its values and by the shipped history."""

import functools
from typing import Literal, NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.locations import DATA
from outlive.core.returns import STOCK_VOLATILITY

KNOWN_FILES = DATA / "us_1928.csv", DATA / "index_returns.csv", DATA / "us_dividends.csv"
FEWEST_YEARS = 8
LOOSEST = 0.35  #: A series tracks another if their gap is within this share of its own standard deviation.
EVIDENCE = 5.0  #: It lacks something only if allowing for that raises the log likelihood by this much.
MOST_OF_IT = 0.85  #: It must also lack this share of it on average, which a fund's fees do not explain.
Lack = Literal["inflation", "dividends", "the return of bills"]


class Likeness(NamedTuple):
    known: str  #: This is the name of a shipped series.
    lacks: tuple[Lack, ...]
    gap: float  #: This is the root mean square of the difference in log returns.
    years: int

    def __str__(self) -> str:
        return (
            f"its values follow the shipped '{self.known}' less {' and '.join(self.lacks)}, to within"
            f" {100 * self.gap:.1f} points a year"
        )


@functools.cache
def _known() -> dict[str, dict[int, float]]:
    """Return each shipped series as log returns by year."""
    series: dict[str, dict[int, float]] = {}
    for file in KNOWN_FILES:
        table = np.genfromtxt(file, delimiter=",", names=True, deletechars="", encoding="utf-8")
        for name in (table.dtype.names or ())[1:]:
            series.setdefault(
                name, dict(zip(table["year"].astype(int), np.log1p(table[name] / 100), strict=True))
            )
    return series


def _comparisons(years: Array, returns: Array) -> list[Likeness]:
    """Compare the returns with each known series, as it is and less each thing that they could lack."""
    known, found = _known(), []
    for name in [name for name in known if name not in ("inflation", "dividends")]:
        shared = [year for year in years if year in known[name] and year in known["dividends"]]
        if len(shared) < FEWEST_YEARS:
            continue
        theirs, prices, paid, bills = (
            np.array([known[one][year] for year in shared])
            for one in (name, "inflation", "dividends", "tbill_3m")
        )
        ours = np.log1p(returns[np.isin(years, shared)])
        lacking: dict[tuple[Lack, ...], Array] = {(): 0 * prices, ("inflation",): prices}
        if theirs.std() > STOCK_VOLATILITY:
            dividends = theirs - np.log(np.exp(theirs) - np.expm1(paid))
            lacking |= {("dividends",): dividends, ("dividends", "inflation"): dividends + prices}
            lacking["the return of bills",] = theirs - np.log(np.exp(theirs) - np.expm1(bills))
        for lacks, part in lacking.items():
            gap = float(np.sqrt(np.mean((theirs - part - ours) ** 2)))
            if not lacks or (
                np.mean(theirs - ours) / part.mean() > MOST_OF_IT and gap < LOOSEST * ours.std()
            ):
                found.append(Likeness(name, lacks, gap, len(shared)))
    return found


def likeness(years: Array, returns: Array) -> Likeness | None:
    """Return the shipped series that these yearly returns track, if any, and what they lack of it."""
    found = _comparisons(years, returns)
    best = min(
        found, key=lambda one: one.gap * np.exp(EVIDENCE / one.years if one.lacks else 0), default=None
    )
    return best if best and (best.lacks or best.gap < LOOSEST * np.log1p(returns).std()) else None


def look_like_yields(returns: Array) -> bool:
    """Yields hardly ever fall below zero, and change little from year to year. A constant is deliberate."""
    if len(returns) < 5 or returns.min() < -0.01 or np.ptp(returns) < 1e-9:
        return False
    return bool(np.median(np.abs(np.diff(returns))) < max(0.12 * returns.mean(), 0.006))


def persists(values: Array) -> bool:
    """Say whether scenarios, (S, T), carry most of a year's value into the next, as no risky return does."""
    surprise = values - values.mean(axis=0)
    before, after = surprise[:, :-1], surprise[:, 1:]
    if before.size < 50 or np.ptp(after - before) < 1e-9:  # A return that is constant is deliberate.
        return False
    return bool((before * after).sum() > 0.6 * np.sqrt((before**2).sum() * (after**2).sum()))


def look_like_levels(values: list[float]) -> bool:
    """Prices move in small steps, and go higher than any yield. Values near 100 could be factors."""
    if len(values) < 12 or min(values) <= 0 or max(values) < 50 or 85 < min(values) <= max(values) < 140:
        return False
    logs = np.log(values)
    return bool(np.diff(logs).std() < 0.6 * logs.std())

"""Whether a history could be an investment's, whatever file it came from."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import error_at
from outlive.core.locations import DATA
from outlive.core.returns import History

ADVICE = (
    "Check its `unit` and `meaning`: yields, growth factors and yearly rates in monthly rows all read so."
)


class TrackRecord(NamedTuple):
    compound: float
    volatility: float
    worst: float
    worst_year: int


def record_of(years: Array, returns: Array) -> TrackRecord:
    volatility = float(returns.std(ddof=1)) if len(returns) > 1 else 0.0
    return TrackRecord(
        float(np.expm1(np.log1p(returns).mean())),
        volatility,
        float(returns.min()),
        int(years[returns.argmin()]),
    )


def summary(history: History) -> list[str]:
    """Return a line for each column of each group."""
    if len(groups := history.by_group()) > 1:
        return [f"{group.groups[0]}, {line}" for group in groups for line in summary(group)]

    def line(name: str, one: TrackRecord, rate: str) -> str:
        return (
            f"{name}: {history.years[0]}–{history.years[-1]}, compound {rate} {one.compound:.1%} a year,"
            f" volatility {one.volatility:.1%}, worst year {one.worst_year} ({one.worst:.1%})"
        )

    columns = zip(history.assets, history.returns.T, strict=True)
    lines = [line(name, record_of(history.years, returns), "return") for name, returns in columns]
    if (inflation := history.inflation) is not None:  # its worst year is its highest
        highest = {"worst": inflation.max(), "worst_year": history.years[inflation.argmax()]}
        lines.append(line("inflation", record_of(history.years, inflation)._replace(**highest), "rate"))
    return lines


def implausible(history: History) -> list[str]:
    """The limits are round ones, well beyond any broad index. Short runs of luck are allowed more."""
    return [doubt for group in history.by_group() for doubt in _implausible(group)]


def _implausible(history: History) -> list[str]:
    years, found = len(history.years), []
    source = f"{history.source} for {history.groups[0]}" if history.groups else history.source
    prices = 0.03 if history.inflation is None else record_of(history.years, history.inflation).compound
    if prices > (0.2 if years < 5 else 0.12):
        found.append(f"In the history from {source}, inflation averages {prices:.0%} a year. {ADVICE}")
    for name, returns in zip(history.assets, history.returns.T, strict=True):
        one = record_of(history.years, returns)
        real = (1 + one.compound) / (1 + max(prices, 0.0)) - 1
        # Monthly yields taken for returns never lose, and are either steady or, at their peak, huge.
        like_yields = years >= 10 and (one.volatility < real / 2 or returns.max() > 0.5)
        limit = 0.1 if like_yields or years >= 20 else 0.2 if years >= 10 else 0.5
        without_loss = one.worst >= 0 and real > limit
        too_high, too_low = real > 0.15 + 1.5 / years, years >= 10 and one.compound < -0.25
        if without_loss or too_high or too_low:
            losses = " with no loss in any" if one.worst >= 0 else ""
            found.append(
                f"In the history from {source}, '{name}' returns {one.compound:.0%} a year over"
                f" {years} years{losses}, which no ordinary investment has done. {ADVICE}"
            )
    return found


def question(history: History, confirmed: bool = False) -> list[str]:
    """Stop, unless the user has confirmed the history; then give the doubts as warnings."""
    doubts = implausible(history)
    if doubts and not confirmed:
        raise error_at(("history",), f"{doubts[0]} Or add `confirmed: [history]` if it is right")
    return doubts


def _is_warning(remark: str) -> bool:
    return ": warning: " in remark


def warnings_among(remarks: list[str]) -> list[str]:
    """The readers' remarks that a page or a report must show."""
    return [
        f"{remark.replace('warning: ', '', 1)}." for remark in dict.fromkeys(remarks) if _is_warning(remark)
    ]


def notes_among(remarks: list[str]) -> list[str]:
    """Return the other remarks, which say how a file was read, unless it is one of the shipped files."""
    notes = [remark for remark in dict.fromkeys(remarks) if not _is_warning(remark)]
    return [note for note in notes if Path(note.partition(": ")[0]).absolute().parent != DATA]

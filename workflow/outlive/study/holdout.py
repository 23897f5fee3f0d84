"""Blocks of years that are held out in turn: a policy is fitted on the rest, and judged on the block."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.returns import History
from outlive.store.archive import read_archive, write_archive


class Fold(NamedTuple):
    fitted_on: History
    held_out: History


def whole_history(history: History, later: History | None) -> History:
    """With the later years, unless it has some of them already."""
    if later is None or later.assets != history.assets or later.overlaps(history):
        return replace(history, inflation=None)
    years, returns = np.r_[history.years, later.years], np.r_[history.returns, later.returns]
    return History(history.assets, np.sort(years), returns[np.argsort(years)], source=history.source)


def folds(history: History, count: int, block: int) -> list[Fold]:
    """Evenly spread from the first year to the last. A block is at most half of the history."""
    length = len(history.years)
    block = min(block, length // 2)

    def part(rows: Array) -> History:
        return History(history.assets, history.years[rows], history.returns[rows], source=history.source)

    starts = np.unique(np.linspace(length - block, 0, count).round().astype(int))
    held = [(start <= np.arange(length)) & (np.arange(length) < start + block) for start in starts]
    return [Fold(part(~rows), part(rows)) for rows in held if rows.any()]


def save_row(path: Path, row: dict[str, Any]) -> None:
    write_archive(path, "a fold", {"row": row})


def load_rows(paths: list[Path]) -> list[dict[str, Any]]:
    return [read_archive(path, "a fold")["row"] for path in paths]

"""What is held out in turn, a block of years or a group: a policy is fitted on the rest, and judged on it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.returns import History, stacked
from outlive.store.archive import read_archive, write_archive
from outlive.store.files import File

INNER_FOLDS = 3


class Fold(NamedTuple):
    fitted_on: History
    held_out: History


def whole_history(history: History, later: History | None) -> History:
    """Add the later years, unless the history has some of them already."""
    if later is not None and later.assets == history.assets and not later.overlaps(history):
        both = stacked([history, later])
        history = stacked([group.part(np.argsort(group.years)) for group in both.by_group()])
    return replace(history, inflation=None)


def _group_numbers(history: History) -> Array:
    """Number each row's group from 0, in the order of the file."""
    lengths = [len(group.years) for group in history.by_group()]
    return np.repeat(np.arange(len(lengths)), lengths)


def folds(history: History, count: int, block: int, judged_from: int | None = None) -> list[Fold]:
    """Hold out each group, if there are several; or else `count` evenly spread blocks of years.

    A block is at most half of the history. With `judged_from`, a fit sees only the years before that one, and
    is judged on the others.
    """
    group, row = _group_numbers(history), np.arange(len(history.years))
    if group.any():
        sides = [(group != k, group == k) for k in range(group[-1] + 1)]
    elif judged_from is not None:
        sides = [(row >= 0, row >= 0)]
    else:
        block = min(block, len(row) // 2)
        starts = np.unique(np.linspace(len(row) - block, 0, count).round().astype(int))
        sides = [(~held, held) for held in ((start <= row) & (row < start + block) for start in starts)]
    if judged_from is not None:
        earlier = history.years < judged_from
        sides = [(fitted & earlier, held & ~earlier) for fitted, held in sides]
    return [
        Fold(history.part(fitted), history.part(held))
        for fitted, held in sides
        if fitted.any() and held.any()
    ]


def inner_folds(history: History) -> list[Fold]:
    """Split a fold's own history again, to choose settings: by its groups, or else by its years."""
    group, length = _group_numbers(history), len(history.years)
    share = group % INNER_FOLDS if group.any() else np.arange(length) * INNER_FOLDS // length
    held = [share == k for k in np.unique(share)]
    return [Fold(history.part(~rows), history.part(rows)) for rows in held if not rows.all()]


def eras(all_folds: list[Fold], block: int) -> list[Array]:
    """Cut the calendar years on which the groups are judged into stretches of about `block` years."""
    years = np.unique(np.concatenate([fold.held_out.years for fold in all_folds]))
    return np.array_split(years, max(round(len(years) / block), 2))


def two_way_error(by_group: Array, without_era: Array) -> float:
    """Return the standard error of the mean of `by_group`, (G,), where the groups share their years.

    `without_era`, (G, E), has each group's figure with one era left out. Its jackknife pseudo-values are
    clustered by group and by era, as Cameron, Gelbach and Miller (2011) do: the two variances are added, less
    the part that both count. The result is at least that of either alone.
    """
    groups, count = without_era.shape
    pseudo = count * by_group[:, None] - (count - 1) * without_era
    of_groups, of_eras = by_group.var(ddof=1) / groups, pseudo.mean(axis=0).var(ddof=1) / count
    residual = pseudo - pseudo.mean(axis=0) - pseudo.mean(axis=1, keepdims=True) + pseudo.mean()
    of_both = (residual**2).sum() / ((groups - 1) * (count - 1)) / pseudo.size
    return float(np.sqrt(max(of_groups + of_eras - of_both, of_groups, of_eras)))


def save_row(path: File, row: dict[str, Any]) -> None:
    write_archive(path, "a fold", {"row": row})


def load_rows(paths: Iterable[File]) -> list[dict[str, Any]]:
    return [read_archive(path, "a fold")["row"] for path in paths]

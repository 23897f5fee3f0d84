"""Read the shipped history and life table only once, because that takes longer than an estimate does."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from outlive.household.shipped import USUAL_HISTORY, USUAL_TABLE
from outlive.inputs.options import TableSource
from outlive.store.provenance import named_files

Content = TypeVar("Content")
MOST_KEPT = 32
_kept: dict[tuple[Any, ...], tuple[Any, list[str]]] = {}


def read_once(read: Callable[..., Content], source: TableSource, remarks: list[str], *more: Any) -> Content:
    """Return `read(source, remarks, *more)`. A user's own file may change, so it is read each time."""
    if any(Path(file).resolve() not in (USUAL_HISTORY, USUAL_TABLE) for file in named_files(source)):
        return read(source, remarks, *more)
    key = read, source.model_dump_json(), *more
    if not (found := _kept.get(key)):
        if len(_kept) >= MOST_KEPT:
            _kept.clear()
        own_remarks: list[str] = []
        found = _kept[key] = read(source, own_remarks, *more), own_remarks
    remarks += found[1]
    return found[0]

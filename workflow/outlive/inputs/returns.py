"""Return histories: dated tables of returns or prices, turned into calendar-year fractions."""

from pathlib import Path

import numpy as np

from outlive.core import limits
from outlive.core.arrays import Array
from outlive.core.errors import InputError
from outlive.core.names import plain
from outlive.core.returns import History
from outlive.inputs.columns import likely_columns
from outlive.inputs.doubts import question_values
from outlive.inputs.history_file import HistoryFile
from outlive.inputs.meanings import is_inflation
from outlive.inputs.options import HistorySource
from outlive.inputs.plausibility import question
from outlive.inputs.proposals import refusal
from outlive.inputs.tables import LayoutError

RESERVED = ("scenario", "t", "year", "annuity")  #: column and row names of the results


def read_history(
    source: HistorySource, remarks: list[str], fixed_inflation: float | None = None, needs_assets: bool = True
) -> History:
    """Read and join the files. What was inferred or left out is appended to `remarks`.

    `fixed_inflation` is the rate that the caller will use in place of the files'.
    """
    try:
        return _joined(source, remarks, fixed_inflation, needs_assets)
    except LayoutError as error:
        named = (
            one for one in (source, *source.join) if error.table.sheet.name.startswith(str(Path(one.file)))
        )
        part = source.model_copy(update=dict(next(named)) | {"join": []})

        def trial(one: HistorySource) -> object:
            return question(_joined(one, [], fixed_inflation, False))

        raise refusal(error, part, "returns", trial, likely_columns) from None


def _joined(
    source: HistorySource, remarks: list[str], fixed_inflation: float | None, needs_assets: bool
) -> History:
    files = [HistoryFile(part, remarks) for part in (source, *source.join)]
    first, last = max(file.first for file in files), min(file.last for file in files)
    spans = "; ".join(f"{file.source.file} has {file.first}–{file.last}" for file in files)
    if first > last:
        raise InputError(f"the files have no whole year in common ({spans}). Use files that overlap")
    if source.years and not first <= source.years[0] <= source.years[1] <= last:
        raise InputError(
            f"`years` is {source.years[0]}–{source.years[1]}, but {spans}. "
            f"Set `years` to [{first}, {last}] or a part of it, or to null for all"
        )
    first, last = source.years or (first, last)
    if any((file.first, file.last) != (first, last) for file in files):
        remarks.append(
            f"using {first}–{last}, {'as `years` says' if source.years else 'the common years'} ({spans})"
        )
    if last - first >= limits.HISTORY_YEARS:
        raise InputError(f"{source.file}: more than the limit of {limits.HISTORY_YEARS} years. Set `years`")

    read = {file: file.read(first, last) for file in files}
    return history_of(read, np.arange(first, last + 1), fixed_inflation, needs_assets)


def history_of(
    read: dict[HistoryFile, dict[str, Array]],
    years: Array,
    fixed_inflation: float | None = None,
    needs_assets: bool = True,
) -> History:
    """Question what was read from each file for these years, and put it together in nominal terms."""
    source, series = next(iter(read)).source, dict[str, Array]()
    for file, columns in read.items():
        for name, values in columns.items():
            name = "inflation" if is_inflation(name) else name
            if plain(name) in (*map(plain, series), *RESERVED):
                raise InputError(
                    f"{file.source.file}: the name '{name}' is already taken. Rename it with `columns`"
                )
            series[name] = values
    inflation = series.pop("inflation", None)
    for file in read:
        deflator = inflation if fixed_inflation is None else np.array(fixed_inflation)
        question_values(file, years, series, deflator)
        series |= _nominal(file, series, deflator)
    if len(series) > limits.ASSETS:
        raise InputError(
            f"{source.file}: {len(series)} assets. Choose from 1 to {limits.ASSETS} with `columns`"
        )
    if not series and needs_assets:
        raise InputError(f"{source.file} holds only inflation. Add it under `join` to a file of returns")
    returns = np.column_stack(list(series.values())) if series else np.empty((len(years), 0))
    return History(tuple(series), years, returns, inflation, Path(source.file).name)


def _nominal(file: HistoryFile, series: dict[str, Array], inflation: Array | None) -> dict[str, Array]:
    """The file's real returns, with the inflation put back."""
    real = [name for name, meaning in file.meanings.items() if meaning == "real_return"]
    if not real:
        return {}
    if inflation is None:
        raise InputError(
            f"{file.source.file}: real returns need a column 'inflation'. Name one, or `join` a file with one"
        )
    return {name: np.round((1 + series[name]) * (1 + inflation) - 1, 12) for name in real}

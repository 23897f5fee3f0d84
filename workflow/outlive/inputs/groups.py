"""A long table that holds a history for each of several groups, such as countries."""

from dataclasses import replace

import numpy as np

from outlive.core import limits
from outlive.core.errors import InputError
from outlive.core.names import plain
from outlive.core.returns import History, stacked
from outlive.inputs.calendar import date_columns
from outlive.inputs.columns import likely_columns
from outlive.inputs.dates import cell_text
from outlive.inputs.history_file import HistoryFile
from outlive.inputs.options import GroupedSource
from outlive.inputs.plausibility import question
from outlive.inputs.proposals import refusal
from outlive.inputs.returns import history_of, read_history
from outlive.inputs.tables import LayoutError, Table, only_table, read_tables


def read_grouped(source: GroupedSource, remarks: list[str], needs_assets: bool = True) -> History:
    """Read each group's complete years. Without a `group`, the file is one history."""
    if not source.group:
        return read_history(source, remarks, needs_assets=needs_assets)
    if source.join:
        raise InputError(f"{source.file}: a history in groups is one table. Remove `join`, or `group`")
    try:
        return _grouped(source, remarks)
    except LayoutError as error:
        raise refusal(
            error, source, "returns", lambda one: question(_grouped(one, [])), likely_columns
        ) from None


def _grouped(source: GroupedSource, remarks: list[str]) -> History:
    tables = _tables(source, source.group or "", remarks)
    found = {label: _history(source, label, table, remarks) for label, table in tables.items()}
    histories = [history for history in found.values() if history]
    if not histories:
        raise InputError(f"{source.file}: no group has a year with every value. Check `years` and `columns`")
    if len({(one.assets, one.inflation is None) for one in histories}) > 1:
        raise InputError(f"{source.file}: its groups fill different columns. Choose with `columns`")
    if empty := [label for label, history in found.items() if not history]:
        remarks.append(f"{source.file}: left out {', '.join(empty)}, with no year that has every value")
    remarks[:] = dict.fromkeys(remarks)
    return stacked(histories)


def _tables(source: GroupedSource, group: str, remarks: list[str]) -> dict[str, Table]:
    """Split the table by the labels in the column `group`."""
    table = only_table(read_tables(source, remarks), date_columns)
    table.keep_rows(source.rows)
    column, parts, spelling = table.named(group, "group"), dict[str, Table](), dict[str, str]()
    for row in table.rows:
        if not (label := cell_text(table.cell(row, column))):
            raise InputError(f"{table.where(row, column)}: it names no group. Fill it in, or set `range`")
        parts.setdefault(spelling.setdefault(plain(label), label), replace(table, rows=[])).rows.append(row)
    for label, part in parts.items():
        if len(part.rows) == 1:
            raise InputError(f"{table.where(part.rows[0], column)}: no other row has '{label}'. Correct it")
    if len(parts) > limits.GROUPS:
        raise InputError(f"{source.file}: more than the limit of {limits.GROUPS} groups. Check `group`")
    return parts


def _history(source: GroupedSource, label: str, table: Table, remarks: list[str]) -> History | None:
    own = source.model_copy(update={"rows": {source.group: label}})
    notes: list[str] = []
    file = HistoryFile(own, notes, [table])
    first, last = source.years or (file.first, file.last)
    years = [year for year in range(max(first, file.first), min(last, file.last) + 1) if file.fills(year)]
    if not years:
        return None
    if gaps := [str(year) for year in range(years[0], years[-1]) if year not in years]:
        file.remark(f"warning: {label} lacks a value in {', '.join(gaps)}, and is read without it")
    if source.years and (years[0], years[-1]) != (first, last):
        file.remark(f"{label} has only {years[0]}–{years[-1]}")
    yearly = [file.read(year, year) for year in years]
    series = {name: np.concatenate([one[name] for one in yearly]) for name in file.series}
    history = history_of({file: series}, np.array(years))
    remarks += notes
    return replace(history, groups=(label,) * len(years))

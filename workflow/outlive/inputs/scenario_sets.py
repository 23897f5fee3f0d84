"""A user's own scenarios: the columns scenario, t, and one for each asset."""

import re
from pathlib import Path

import numpy as np

from outlive.core import limits
from outlive.core.errors import InputError
from outlive.core.names import plain
from outlive.core.numbers import is_missing, is_number, parse_number
from outlive.core.returns import Paths
from outlive.inputs.cells import Row
from outlive.inputs.dates import cell_text
from outlive.inputs.history_file import LARGEST_GAIN
from outlive.inputs.meanings import is_inflation
from outlive.inputs.options import ScenarioSource
from outlive.inputs.returns import RESERVED
from outlive.inputs.tables import LayoutError, Table, only_table, read_tables
from outlive.inputs.units import MISSING_CODES


def read_scenarios(source: ScenarioSource, remarks: list[str]) -> Paths:
    """Scenarios in the order of their labels, whatever the order of the rows."""
    try:
        return _scenarios(source, remarks)
    except LayoutError as error:
        raise error.explained(source, "scenarios", {}) from None


def _scenarios(source: ScenarioSource, remarks: list[str]) -> Paths:
    table = only_table(read_tables(source, remarks), lambda table: table.find("scenario"))
    if len(table.find("scenario")) != 1 or len(table.find("t")) != 1:
        raise InputError(
            f"{table.sheet.name} needs one column 'scenario' and one 't'. Add a header such as:"
            " scenario,t,stocks,bonds"
        )
    (key,), (time,) = table.find("scenario"), table.find("t")
    table.drop_summaries(key, remarks)
    columns = _asset_columns(table, (key, time), remarks)
    decimal = table.decimal(columns, source.decimal)

    paths: dict[tuple[tuple[int, str], ...], dict[int, Row]] = {}
    for row in table.rows:
        cell = table.cell(row, key)
        if is_missing(cell):
            raise InputError(f"{table.where(row, key)}: the scenario's label is missing. Fill it in")
        name = cell_text(parse_number(cell, decimal) or cell)
        order = tuple(
            (int(digits or -1), text) for digits, text in re.findall(r"([0-9]{1,15})|([^0-9]+)", name)
        )
        t, path = table.number(row, time, decimal).value, paths.setdefault(order, {})
        if t != int(t) or not 1 <= t <= limits.HORIZON or t in path:
            fault = (
                "appears twice in its scenario" if t in path else f"is not a year from 1 to {limits.HORIZON}"
            )
            raise InputError(
                f"{table.where(row, time)}: t = {t:g} {fault}. Number each scenario's years 1, 2, 3…"
            )
        path[int(t)] = row
    if not 0 < len(paths) <= limits.SCENARIOS:
        raise InputError(
            f"{table.sheet.name} has {len(paths):,} scenarios. Give from 1 to {limits.SCENARIOS:,}"
        )
    years = max(max(path) for path in paths.values())
    for path in paths.values():
        if missing := set(range(1, years + 1)) - set(path):
            t, row = min(missing), next(iter(path.values()))
            name = cell_text(row.cells[key])
            raise InputError(f"{table.where(row, key)}: scenario {name} has no row for t = {t}. Add it")

    rows = [paths[order][t] for order in sorted(paths) for t in range(1, years + 1)]
    returns = np.column_stack([_column(table, rows, k, decimal, source.unit) for k in columns])
    assets = tuple(table.header[k] for k in columns)
    return Paths(assets, returns.reshape(len(paths), years, -1), source=Path(source.file).name)


def _asset_columns(table: Table, keys: tuple[int, int], remarks: list[str]) -> list[int]:
    columns: list[int] = []
    for k, name in enumerate(table.header):
        if k in keys:
            continue
        cells = table.column(k)
        if not name or is_inflation(name) or not (any(map(is_number, cells)) or all(map(is_missing, cells))):
            remarks.append(f"{table.sheet.name}: left out column {k + 1} ('{name}'), which is not an asset")
        elif plain(name) in (*RESERVED, *(plain(table.header[other]) for other in columns)):
            raise InputError(
                f"{table.sheet.name}: the name '{name}' of column {k + 1} is already taken. Rename it"
            )
        else:
            columns.append(k)
        if len(columns) > limits.ASSETS:
            break
    if not 0 < len(columns) <= limits.ASSETS:
        raise InputError(
            f"{table.sheet.name} needs from 1 to {limits.ASSETS} columns of returns. Add or remove some"
        )
    return columns


def _column(table: Table, rows: list[Row], column: int, decimal: str, unit: str | None) -> list[float]:
    numbers = [table.number(row, column, decimal) for row in rows]
    signed = any(number.mark == "%" for number in numbers)
    values = [
        round(number.value / 100, 14) if signed or unit == "percent" else number.value for number in numbers
    ]
    if not unit and not signed and np.median(np.abs(values)) > 0.6:
        raise InputError(
            f"{table.where(rows[0], column)}: this column is too large for returns as fractions (0.05 for"
            " 5%). If it is in percent, set `unit` to percent"
        )
    for row, number, value in zip(rows, numbers, values, strict=True):
        if (
            number.value in MISSING_CODES
            or not -1 < value <= LARGEST_GAIN
            or (signed and value and number.mark != "%")
        ):
            raise InputError(
                f"{table.where(row, column)}: {cell_text(number)} is a loss of 100% or more, a missing-value"
                " code, or in another unit than its column. Correct it"
            )
    return values

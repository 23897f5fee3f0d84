"""A user's own scenarios: the columns scenario, t, and one for each asset."""

import re
from pathlib import Path

import numpy as np

from outlive.core import limits
from outlive.core.arrays import Array
from outlive.core.errors import InputError
from outlive.core.known_returns import persists
from outlive.core.names import plain
from outlive.core.numbers import is_missing, is_number, parse_number
from outlive.core.returns import LARGEST_USUAL, Paths
from outlive.inputs import vendors
from outlive.inputs.cells import Row
from outlive.inputs.dates import cell_text
from outlive.inputs.history_file import LARGEST_GAIN
from outlive.inputs.meanings import heading_is, is_inflation
from outlive.inputs.options import ScenarioSource
from outlive.inputs.proposals import refusal
from outlive.inputs.returns import RESERVED
from outlive.inputs.tables import LayoutError, Table, only_table, read_tables
from outlive.inputs.units import MISSING_CODES

#: These head the state of a model, and not a return.
STATE_NAME = rf"{vendors.YIELD}|{vendors.NO_INVESTMENT}|(?!.*return).*\b(rate|ratio|spread)\b.*"


def read_scenarios(source: ScenarioSource, remarks: list[str], after_inflation: bool = False) -> Paths:
    """Scenarios in the order of their labels, whatever the order of the rows."""
    try:
        return _scenarios(source, remarks, after_inflation)
    except LayoutError as error:
        raise refusal(
            error, source, "scenarios", lambda one: _scenarios(one, [], False), lambda _: {}
        ) from None


def _scenarios(source: ScenarioSource, remarks: list[str], after_inflation: bool) -> Paths:
    table = only_table(read_tables(source, remarks), lambda table: table.find("scenario"))
    if len(table.find("scenario")) != 1 or len(table.find("t")) != 1:
        raise InputError(
            f"{table.sheet.name} needs one column 'scenario' and one 't'. Add a header such as:"
            " scenario,t,stocks,bonds"
        )
    (key,), (time,) = table.find("scenario"), table.find("t")
    table.drop_summaries(key, remarks)
    chosen = {name: table.named(wanted, "columns") for name, wanted in (source.columns or {}).items()}
    columns = _asset_columns(table, chosen, (key, time), remarks)
    inflation = [k for name, k in chosen.items() if is_inflation(name)] or table.find(vendors.INFLATION)
    if after_inflation and len(inflation) != 1:
        raise InputError(
            f"{table.sheet.name}: `after_inflation` needs one column 'inflation'. Name it in `columns`"
        )
    decimal = table.decimal(columns.values(), source.decimal)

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

    def read(column: int) -> Array:
        return np.reshape(_column(table, rows, column, decimal, source.unit), (len(paths), years))

    series = {name: read(k) for name, k in columns.items() if chosen or not heading_is(STATE_NAME, table, k)}
    assets = [
        name
        for name in series
        if chosen or re.fullmatch(vendors.CASH, plain(name)) or not persists(series[name])
    ]
    if states := [k for name, k in columns.items() if name not in assets]:
        reason = (
            f"{table.sheet.name}: {table.listed(states)} may not be returns, by the heading or by changing"
            " slowly as a yield does. List the assets in `columns`"
        )
        raise LayoutError(
            table, reason, states, columns={name: table.place(columns[name]) for name in assets} or None
        )
    returns = np.stack(list(series.values()), axis=2)
    if after_inflation:
        returns = (1 + returns) / (1 + read(inflation[0])[..., None]) - 1
    return Paths(tuple(series), returns, source=Path(source.file).name)


def _asset_columns(
    table: Table, chosen: dict[str, int], keys: tuple[int, int], remarks: list[str]
) -> dict[str, int]:
    columns: dict[str, int] = {}
    for name, k in chosen.items() or [(name, k) for k, name in enumerate(table.header)]:
        if k in keys:
            continue
        cells = table.column(k)
        text = not (chosen or any(map(is_number, cells)) or all(map(is_missing, cells)))
        if not name or is_inflation(name) or text:
            remarks.append(f"{table.sheet.name}: column {k + 1} ('{name}') is not read as an asset")
        elif plain(name) in (*RESERVED, *map(plain, columns)):
            raise InputError(
                f"{table.sheet.name}: the name '{name}' of column {k + 1} is already taken. Rename it"
            )
        else:
            columns[name] = k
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
    if not unit and not signed and np.median(np.abs(values)) > LARGEST_USUAL:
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

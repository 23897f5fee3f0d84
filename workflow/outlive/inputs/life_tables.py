"""Life tables as q(x) or numbers of lives. Columns are found by their values, and then by their names."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

import numpy as np

from outlive.core import limits
from outlive.core.arrays import Array
from outlive.core.errors import InputError
from outlive.core.known_mortality import could_be_rates, mortality_doubt
from outlive.core.life_table import CLOSING_AGE, EXTENDED_FROM, LifeTable
from outlive.core.names import plain
from outlive.core.numbers import Cell, any_number, decimal_mark, is_missing, is_number, parse_number
from outlive.inputs.cells import Row
from outlive.inputs.dates import cell_text, parse_date
from outlive.inputs.options import LifeTableSource
from outlive.inputs.proposals import refusal
from outlive.inputs.tables import LayoutError, Table, only_table, read_tables

AGE_NAME = r"(exact )?ages?( ?\(?(years|x|interval)\)?)?|x"
#: 65, 65.0, 65–66, 65 years, Y65, 110+
AGE = re.compile(r"[^\d.,-]{0,12}(\d{1,3})(?:[.,]0+)?(?: ?(?:[-–—]|to) ?(\d{1,3}))?\D{0,20}")
RATE_NAME = re.compile(r"\b1?q ?\(?[xy]?\b|probability of d|death probability")
LIVES_NAME = re.compile(r"\bl ?\(?[xy]\b|\b(lives|survivors|surviving)\b")
#: The values of m(x) are too like those of q(x) to tell them apart, and so are L(x) and l(x).
OTHER_FUNCTION = re.compile(r"\b(?i:[mpde]|central)[ _]?\(?(?i:x|death)\b|\bL ?\(?x\b")
SEXES = {"female": r"\b(females?|wom[ae]n|weiblich)\b|^f$", "male": r"\b(males?|m[ae]n|männlich)\b|^m$"}
EXTENDED_TO = 119
JUDGED_ROWS = 2000
COUNTS = "From deaths and the population, add a column q(x) = deaths / (population + deaths / 2)"


def read_life_table(source: LifeTableSource, remarks: list[str]) -> LifeTable:
    """Read the table for every sex in the file. What was inferred is appended to `remarks`."""
    try:
        found = _rates_by_sex(source, remarks)
    except LayoutError as error:
        raise refusal(
            error, source, "life-table", lambda one: _rates_by_sex(one, []), _likely_columns
        ) from None
    if "unisex" in found:
        remarks.append(f"{source.file} names no sex, so it serves for either")
    first = max(start for start, _ in found.values())
    unclosed = [start + len(rates) for start, rates in found.values() if rates[-1] < 1]
    end = (
        min(unclosed)
        if min(unclosed, default=EXTENDED_TO) < CLOSING_AGE
        else max(start + len(rates) for start, rates in found.values())
    )
    if (length := end - first) < 1:
        raise InputError(f"{source.file}: the sexes have no age in common. Choose one with `columns`")
    padded = {
        sex: np.r_[rates[first - start :], np.ones(length)][:length] for sex, (start, rates) in found.items()
    }
    return LifeTable(
        first + np.arange(length), dict(sorted(padded.items(), reverse=True)), Path(source.file).name
    )


def _rates_by_sex(source: LifeTableSource, remarks: list[str]) -> dict[str, tuple[int, Array]]:
    """Return each sex's first age, and its rates from there."""
    tables = read_tables(source, remarks)
    for table in tables:
        _name_pasted_columns(table, remarks)
    table = only_table(tables, lambda table: table.find(AGE_NAME) or _candidates(table, source.per))
    table.keep_rows(source.rows)
    _choose_year(table, source.year, remarks)
    named: dict[str, int] = {
        name: table.named(column, "columns") for name, column in (source.columns or {}).items()
    }
    given_key, found = named.pop("age", None), {}
    columns = _named_columns(table, named, remarks) or _only_candidates(table, source.per, remarks)
    for sex, column in columns.items():
        if (key := _age_columns(table)[column] if given_key is None else given_key) is None:
            raise LayoutError(table, f"{table.sheet.name}: found no column of ages. Name it in `columns`")
        table.drop_summaries(key, remarks)
        for whose, rows in (_rows_by_sex(table) if sex == "unisex" else {sex: table.rows}).items():
            ages, rows, open_ended = _ages(table, key, column, rows)
            if is_missing(table.cell(table.rows[0], column)):
                remarks.append(
                    f"{table.sheet.name}: {table.listed([column])} has no value below age {ages[0]}, so"
                    " younger ages are left out for everyone"
                )
            rates = _rates(table, column, ages, rows, open_ended, source, remarks)
            if doubt := mortality_doubt(ages[0], rates, whose):
                doubt = f"{table.listed([column])} {doubt}"
                if not source.confirmed:
                    fix = "Choose other `columns`, or set `per`. If it is right, set `confirmed` to true"
                    raise InputError(f"{table.sheet.name}: {doubt} {fix}")
                remarks.append(f"{table.sheet.name}: warning: {doubt} You have confirmed it")
            found[whose] = ages[0], _extended(ages[0], rates, table.sheet.name, remarks)
    return found


def _sex(text: str) -> str | None:
    named = [sex for sex, pattern in SEXES.items() if re.search(pattern, plain(text))]
    return named[0] if len(named) == 1 else None


def _name_pasted_columns(table: Table, remarks: list[str]) -> None:
    """SSA's table 4.C6 has a two-tier header that pasting breaks. Its rows are known by their content."""
    rows = [[cell for cell in row.cells if cell != ""] for row in table.rows]
    text = table.title
    if (
        len(rows) < 2
        or len(rows[0]) != 7
        or not all(map(is_number, rows[0]))
        or re.search(r"\b[mq] ?\(?x\b", text)
    ):
        return
    decimal = decimal_mark(row[1] for row in rows if len(row) > 1) or "."
    numbers = [parse_number(cell, decimal) for cell in rows[0]]
    first = [number.value if number else -1 for number in numbers]
    if all(0 < first[k] < 1 < first[k + 1] and 0 < first[k + 2] < 120 for k in (1, 4)):
        places = {sex: found.start() for sex, pattern in SEXES.items() if (found := re.search(pattern, text))}
        order = sorted(SEXES, key=places.__getitem__) if len(places) == 2 else ["male", "female"]
        table.header = ["age", *(f"{sex} {name}" for sex in order for name in ("qx", "lx", "ex"))]
        table.rows = [Row(row.line, cells) for row, cells in zip(table.rows, rows, strict=True)]
        remarks.append(f"{table.sheet.name}: read as SSA table 4.C6, {order[0]} lives first")


def _choose_year(table: Table, wanted: int | None, remarks: list[str]) -> None:
    """Periods such as 2020-2022 are left to be chosen with `rows`, if there are several."""
    column = next(iter(table.find("year|period")), None)
    dates = [] if column is None else list(map(parse_date, table.column(column)))
    if not (years := {date.year for date in dates if date}):
        if wanted:
            remarks.append(f"{table.sheet.name} has no column of single years, so `year` has no effect")
    elif wanted in years:
        table.rows = [
            row for row, date in zip(table.rows, dates, strict=True) if date and date.year == wanted
        ]
    elif wanted or len(years) > 1:
        reason = (
            f"{table.sheet.name} holds the years {min(years)}–{max(years)}. Choose one of them with `year`"
        )
        raise LayoutError(table, reason, year=max(years))


def _age(cell: Cell) -> int | None:
    found = AGE.fullmatch(cell_text(cell))
    single = found and int(found[2] or int(found[1]) + 1) == int(found[1]) + 1
    return int(found[1]) if found and single and int(found[1]) <= limits.OLDEST_AGE else None


def _age_columns(table: Table) -> list[int | None]:
    """Return for each column the nearest ages to its left, so that each block keeps its own."""

    def counts_up(k: int) -> bool:
        ages = [age for age in map(_age, table.column(k)[:JUDGED_ROWS]) if age is not None]
        return len(ages) > 0.8 * len(table.rows[:JUDGED_ROWS]) and len(set(ages)) > max(2, 0.9 * np.ptp(ages))

    named, nearest = table.find(AGE_NAME), []
    key = next(iter(named), None)
    for k in range(len(table.header)):
        if k in named or (k < min(named, default=len(table.header)) and counts_up(k)):
            key = k
        nearest.append(key)
    return nearest


def _sex_of(table: Table, column: int) -> str | None:
    """Where y is a woman's age, as in qy, x is a man's."""
    name = plain(table.header[column])
    actuarial = table.find(r"[ql] ?\(?y\b.*") and re.match(r"[ql] ?\(?([xy])\b", name)
    by_letter = {"x": "male", "y": "female"}[actuarial[1]] if actuarial else None
    return _sex(name) or _sex(table.heading(column)) or by_letter


def _candidates(table: Table, per: int | None) -> dict[str, list[int]]:
    """Return each sex's columns whose values could be q(x). Failing those, go by the headings alone."""
    tiers: dict[str, dict[int, list[int]]] = {}
    for k, (name, key) in enumerate(zip(table.header, _age_columns(table), strict=False)):
        heading, sex = table.heading(k), _sex_of(table, k)
        if key is None or key == k or (OTHER_FUNCTION.search(heading) and not RATE_NAME.search(plain(name))):
            continue
        cells = [
            (_age(table.cell(row, key)), any_number(table.cell(row, k))) for row in table.rows[:JUDGED_ROWS]
        ]
        pairs = [
            (age, one.value / (100 if "%" in name + one.mark else per or 1))
            for age, one in cells
            if age is not None and one
        ]
        ages, values = np.array(pairs).reshape(-1, 2).T
        ways = (
            could_be_rates(ages.astype(int), values),
            RATE_NAME.search(plain(heading)),
            LIVES_NAME.search(plain(heading)),
            _sex(name),
        )
        if (pairs or ways[1]) and any(ways):
            tiers.setdefault(sex or "unisex", {}).setdefault(
                [bool(way) for way in ways].index(True), []
            ).append(k)
    if len(tiers) > 1:
        tiers.pop("unisex", None)
    return {sex: found[min(found)] for sex, found in tiers.items()}


def _falling(table: Table) -> list[int]:
    """Return the columns that never rise from 1,000 or more, as numbers of lives do."""

    def falls(k: int) -> bool:
        values = [one.value for cell in table.column(k) if (one := any_number(cell))]
        return len(values) > 1 and 1000 <= values[0] > values[-1] and values == sorted(values, reverse=True)

    return list(filter(falls, range(len(table.header))))


def _likely_columns(table: Table) -> dict[str, int]:
    """Guess at a column for each sex, and at their ages. Of several that name no sex, choose none."""
    found = _candidates(table, None)
    for k in [] if found else _falling(table):
        found.setdefault(_sex(re.sub(r".*[\d\W_]", "", table.header[k])) or "unisex", []).append(k)
    if not found or len(found.get("unisex", [])) > 1:
        return {}
    columns = {sex: min(options, key=lambda k: table.column(k)[-1] == "") for sex, options in found.items()}
    return {"age": _age_columns(table)[min(columns.values())] or 0} | columns


def _only_candidates(table: Table, per: int | None, remarks: list[str]) -> dict[str, int]:
    if not (found := _candidates(table, per)):
        cells = [any_number(cell) for row in table.rows[:JUDGED_ROWS] for cell in row.cells]
        reason = "has no column of q(x) or of lives beside a column of ages. Name them with `columns`"
        if lives := _falling(table):
            reason = f"may have numbers of lives: {table.listed(lives)}. If so, name them with `columns`"
        elif table.find(AGE_NAME) and all(one.value % 1 == 0 for one in cells if one):
            reason = f"holds counts, and not rates. {COUNTS}"
        raise LayoutError(table, f"{table.sheet.name} {reason}")
    if several := sorted(k for columns in found.values() if len(columns) > 1 for k in columns):
        reason = f"several columns could be meant: {table.listed(several)}. Choose with `columns`"
        raise LayoutError(table, f"{table.sheet.name}: {reason}", several)
    for (k,) in found.values():
        if not (
            _sex(table.header[k])
            or any(one.search(plain(table.heading(k))) for one in (RATE_NAME, LIVES_NAME))
        ):
            remarks.append(
                f"{table.sheet.name}: warning: {table.listed([k])} is taken to be q(x), by its values"
            )
    return {sex: k for sex, (k,) in found.items()}


def _named_columns(table: Table, named: dict[str, int], remarks: list[str]) -> dict[str, int]:
    columns = {}
    for sex, k in named.items():
        if re.search(r"\b[mpde] ?\(?x\b", plain(table.header[k])):
            raise LayoutError(table, f"{table.sheet.name}: {table.listed([k])} is neither q(x) nor lives")
        own = _sex_of(table, k) or _sex(table.title)
        if sex != "unisex" and own not in (None, sex):
            remarks.append(
                f"{table.sheet.name}: warning: {table.listed([k])} is of {own} lives, not {sex} ones"
            )
        columns[(_sex_of(table, k) or sex) if sex == "unisex" else sex] = k
    return columns


def _rows_by_sex(table: Table) -> dict[str, list[Row]]:
    """Rows of both sexes together are left out where each has its own."""
    if not (marked := table.find("sex|gender")):
        return {_sex(table.title) or "unisex": table.rows}
    rows: dict[str | None, list[Row]] = {}
    for row in table.rows:
        rows.setdefault(_sex(cell_text(table.cell(row, marked[0]))), []).append(row)
    return {sex: own for sex, own in rows.items() if sex} or {"unisex": table.rows}


def _ages(table: Table, key: int, column: int, rows: list[Row]) -> tuple[list[int], list[Row], bool]:
    """Return the consecutive ages that the column fills, their rows, and whether the last is open-ended.

    A label that is worded unlike the rest, as 'under 1' or '110+' is, is of infancy or of all later ages.
    """

    def wording(row: Row) -> str:
        return re.sub(r"\d|s$", "", cell_text(table.cell(row, key)))

    filled = [k for k, row in enumerate(rows) if not is_missing(table.cell(row, column))] or [0]
    rows, entries = rows[filled[0] : filled[-1] + 1], []
    ((usual, _),) = Counter(map(wording, rows)).most_common(1)
    for row in rows:
        if (age := _age(table.cell(row, key))) is None:
            label, fix = cell_text(table.cell(row, key))[:40], "Use a table with a row for each age"
            reason = (
                f"{table.where(row, key)}: '{label}' is not a single year of age up to {limits.OLDEST_AGE}"
            )
            single = [one for one in rows if _age(table.cell(one, key)) is not None]
            raise LayoutError(table, f"{reason}. {fix}", range=table.span(single))
        if age > 1 or wording(row) == usual:
            entries.append((age, row))
    entries.sort(key=lambda entry: entry[0])
    for (before, _), (after, row) in pairwise(entries):
        if after == before:
            raise table.repeated(row, [key, *table.find("sex|gender")], f"age {after}")
        if after > before + 1:
            abridged = np.median(np.diff([age for age, _ in entries])) == 5
            fault = "the ages are in five-year groups" if abridged else f"age {before + 1} is missing"
            raise InputError(f"{table.where(row, key)}: {fault}. Use a table with a row for each age")
    return [age for age, _ in entries], [row for _, row in entries], wording(entries[-1][1]) != usual


def _rates(
    table: Table,
    column: int,
    ages: list[int],
    rows: list[Row],
    open_ended: bool,
    source: LifeTableSource,
    remarks: list[str],
) -> Array:
    cells = [table.cell(row, column) for row in rows]
    # Where every mark could be either, the column is lives and the mark is for thousands.
    decimal = source.decimal or decimal_mark(cells) or ("." if "," in cell_text(cells[0]) else ",")
    numbers = [table.number(row, column, decimal, f"age {age}") for age, row in zip(ages, rows, strict=True)]
    in_percent = "%" in table.header[column]
    values = np.array([n.value / 100 if n.mark == "%" or in_percent else n.value for n in numbers])
    falling = 2 * np.sum(np.diff(values) < 0) > len(values) and values[0] >= 1

    def refuse(bad: Array, fault: str) -> None:
        if bad.any():
            k = bad.argmax()
            raise InputError(f"{table.where(rows[k], column, f'age {ages[k]}')}: {values[k]:g} {fault}")

    if not (falling or LIVES_NAME.search(plain(table.header[column]))):
        rates = np.round(values / (source.per or 1), 12)
        refuse(
            (rates < 0) | (rates > 1),
            f"is not a probability. Correct it; or for rates per 1,000, set `per` to 1000. {COUNTS}",
        )
    else:
        refuse(
            (values < 0) | np.r_[values[0] <= 0, np.diff(values) > 0],
            "lives cannot follow the row before. Correct it",
        )
        alive = values[values > 0]
        rates = 1 - alive[1:] / alive[:-1]
        if open_ended or len(alive) < len(values):
            rates = np.r_[rates, 1.0]
        refuse(np.array([not len(rates)]), "lives at one age give no q(x). Add more ages")
        remarks.append(
            f"{table.sheet.name}: q(x) derived from the numbers of lives in '{table.header[column]}'"
        )
    if open_ended and ages[0] + len(rates) - 1 == ages[-1]:
        if EXTENDED_FROM < ages[-1] < CLOSING_AGE and len(rates) > 10:
            rates = rates[:-1]
        elif ages[-1] <= EXTENDED_FROM:
            refuse(
                np.array(ages) == ages[-1],
                f"is for all later ages. Use a table with single ages to {EXTENDED_FROM}",
            )
        else:
            rates[-1] = 1
    return rates


def _extended(first: int, rates: Array, file: str, remarks: list[str]) -> Array:
    """Close a table that ends early: the force of mortality keeps growing as over its last ten ages."""
    last, tail = first + len(rates) - 1, rates[-10:]
    if rates[-1] == 1 or last >= CLOSING_AGE:
        return rates
    if last < EXTENDED_FROM or len(tail) < 10 or not 0 < tail.min() <= tail.max() < 1:
        remarks.append(f"{file} ends at age {last} and cannot be closed; a longer horizon will be refused")
        return rates
    force = -np.log1p(-tail)
    growth = max(float(np.polyfit(np.arange(10), np.log(force), 1)[0]), 0.0)
    remarks.append(
        f"{file} ends at age {last}; extended to {EXTENDED_TO} with the force of mortality growing "
        f"{np.expm1(growth):.1%} a year, as over its last ten ages (Gompertz)"
    )
    return np.r_[
        rates, np.round(-np.expm1(-force[-1] * np.exp(growth * np.arange(1, EXTENDED_TO - last + 1))), 12)
    ]

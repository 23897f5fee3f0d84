"""Life tables as q(x) or numbers of lives: plain, SSA, Human Mortality Database and CDC layouts."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from outlive.core import limits
from outlive.core.arrays import Array
from outlive.core.errors import InputError
from outlive.core.life_table import CLOSING_AGE, EXTENDED_FROM, LifeTable
from outlive.core.names import plain
from outlive.core.numbers import decimal_mark, is_number, parse_number
from outlive.inputs.cells import AGE, Row
from outlive.inputs.dates import cell_text, parse_date
from outlive.inputs.options import LifeTableSource
from outlive.inputs.tables import Table, only_table, read_tables

AGE_NAME = r"(exact )?ages?( ?\(?(years|x|interval)\)?)?|x"
RATE_NAME = re.compile(
    r"1?q ?\(?x?\)?|.*\bq ?\(?x\)?|(death )?probability( of (dying|death).*)?|mortality|death probability.*"
    r"|q ?\(?[xy]\)?( .+)?"
)
LIVES_NAME = re.compile(r"l ?\(?[xy]\)?|(number of )?(lives|survivors)|number surviving.*")
SEXES = {"female": r"\b(females?|wom[ae]n)\b", "male": r"\b(males?|m[ae]n)\b"}
EXTENDED_TO = 119

Columns = dict[str, tuple[str, int]]  #: for each sex: "rates", "lives" or "either", and the column


def read_life_table(source: LifeTableSource, remarks: list[str]) -> LifeTable:
    """Read the table for every sex in the file. What was inferred is appended to `remarks`."""
    tables = read_tables(source, remarks)
    for table in tables:
        _name_pasted_columns(table, remarks)
    table = only_table(tables, lambda table: table.find(AGE_NAME))
    named = table.find(AGE_NAME)
    table.keep_rows(source.rows)
    if not named and not source.columns and not (table.header and not table.header[0] and _columns(table, 0)):
        raise InputError(
            f"{table.sheet.name}, line {table.rows[0].line}: found no column of ages under a row of column"
            " names. Add a header such as: age,male,female"
        )
    key = named[0] if named else 0
    table.drop_summaries(key, remarks)
    _choose_year(table, source.year, remarks)
    columns = _named_columns(table, source) or _columns(table, key)
    if not columns:
        raise InputError(
            f"{table.sheet.name} has no column of q(x) or of lives (m(x) is a rate, not a probability). "
            "Name the column with `columns`"
        )
    found = {}
    for sex, rows in _rows_by_sex(table, columns).items():
        kind, column = columns.get(sex) or columns["unisex"]
        ages, rows, open_ended = _ages(table, key, rows)
        found[sex] = ages[0], _rates(table, kind, column, ages, rows, open_ended, source, remarks)
    if "unisex" in found:
        remarks.append(f"{source.file} names no sex, so it serves for either")
    first = max(start for start, _ in found.values())
    length = max(start + len(rates) for start, rates in found.values()) - first
    if any(rates[-1] < 1 and start + len(rates) - first < length for start, rates in found.values()):
        raise InputError(f"{table.sheet.name}: the sexes end at different ages. Give both the same ages")
    padded = {
        sex: np.r_[rates[first - start :], np.ones(length)][:length] for sex, (start, rates) in found.items()
    }
    return LifeTable(
        first + np.arange(length), dict(sorted(padded.items(), reverse=True)), Path(source.file).name
    )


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
    column = next(iter(table.find("year|period")), None)
    if column is None:
        if wanted:
            remarks.append(f"{table.sheet.name} has no column of years, so `year` has no effect")
        return
    years = []
    for row in table.rows:
        if not (date := parse_date(table.cell(row, column))):
            raise InputError(
                f"{table.where(row, column)}: this is not a single year. Use a table of single years"
            )
        years.append(date.year)
    if wanted not in years and (wanted or len(set(years)) > 1):
        raise InputError(
            f"{table.sheet.name} holds the years {min(years)}–{max(years)}. Choose one of them with `year`"
        )
    table.rows = [row for row, year in zip(table.rows, years, strict=True) if wanted in (None, year)]


def _named_columns(table: Table, source: LifeTableSource) -> Columns:
    columns: Columns = {}
    for sex, name in (source.columns or {}).items():
        k = table.named(name, "columns")
        if re.search(r"\b[mpde] ?\(?x\b", plain(table.header[k])):
            raise InputError(f"{table.sheet.name}: '{name}' is neither q(x) nor lives. Name another column")
        columns[(_sex(name) or sex) if sex == "unisex" else sex] = "either", k
    return columns


def _columns(table: Table, key: int) -> Columns:
    """For each sex, its column of q(x) if there is one, else its column of lives."""
    groups, group = [], None  # a row above the header may name the sex over a group of columns
    upper = next(
        (row.cells for row in table.above if len({_sex(cell_text(c)) for c in row.cells} - {None}) == 2), []
    )
    for k in range(len(table.header)):
        group = _sex(cell_text(upper[k])) if k < len(upper) and upper[k] != "" else group
        groups.append(group)
    actuarial = table.find(r"[ql] ?\(?y\)?")  # where y is a woman's age, x is a man's
    candidates: dict[str, dict[str, list[int]]] = {}
    for k, heading in enumerate(table.header):
        sex = {"m": "male", "f": "female"}.get(plain(heading)) or _sex(heading)
        rest = (
            re.sub("|".join(SEXES.values()) + r"|^[mf]$|%|\(\)", "", plain(heading))
            .replace("()", "")
            .strip(" ,:")
        )
        kind = "rates" if RATE_NAME.fullmatch(rest) else "lives" if LIVES_NAME.fullmatch(rest) else None
        if kind and actuarial and not sex:
            sex = "female" if re.match(r"[ql] ?\(?y", rest) else "male"
        if kind or (sex and not rest and k != key):
            candidates.setdefault(sex or groups[k] or "unisex", {}).setdefault(kind or "either", []).append(k)
    columns: Columns = {}
    for sex, kinds in candidates.items():
        kind = next(kind for kind in ("rates", "lives", "either") if kind in kinds)
        found = kinds[kind]
        if kind == "lives":  # l(x) is lives; L(x), person-years, differs only by case
            found = [k for k in found if not re.search(r"L ?\(?x", table.header[k])] or found
        if len(found) > 1:
            raise InputError(
                f"{table.sheet.name}: several columns could be meant"
                f" ({', '.join(table.header[k] for k in found)})."
                " Choose with `columns`, as in {male: …, female: …}"
            )
        columns[sex] = kind, found[0]
    if len(columns) > 1:
        columns.pop("unisex", None)
    return columns


def _rows_by_sex(table: Table, columns: Columns) -> dict[str, list[Row]]:
    if "unisex" not in columns:
        return dict.fromkeys(columns, table.rows)
    if not (marked := table.find("sex|gender")):
        return {_sex(table.title) or "unisex": table.rows}
    rows: dict[str, list[Row]] = {}
    for row in table.rows:
        word = plain(cell_text(table.cell(row, marked[0])))
        sex = {"m": "male", "f": "female", "total": "unisex", "both": "unisex"}.get(word) or _sex(word)
        if not sex:
            raise InputError(f"{table.where(row, marked[0])}: '{word}' is not a sex. Write male or female")
        rows.setdefault(sex, []).append(row)
    return rows


def _ages(table: Table, key: int, rows: list[Row]) -> tuple[list[int], list[Row], bool]:
    """Consecutive ages, their rows, and whether the last is open-ended, as 110+ is."""
    entries = []
    for row in rows:
        cell = table.cell(row, key)
        age = AGE.fullmatch(cell_text(cell)) or AGE.fullmatch(cell_text(parse_number(cell) or ""))
        if not age or int(age[1]) > limits.OLDEST_AGE or (age[2] and int(age[2]) != int(age[1]) + 1):
            raise InputError(
                f"{table.where(row, key)}: '{cell_text(cell)[:40]}' is not a single year of age up to "
                f"{limits.OLDEST_AGE}. Use a complete table, with a row for each age"
            )
        entries.append((int(age[1]), row, bool(age[3])))
    if not entries:
        raise InputError(f"{table.sheet.name} has no ages. Give a row for each age")
    entries.sort(key=lambda entry: entry[0])
    for (before, _, open_ended), (after, row, _) in pairwise(entries):
        if after != before + 1 or open_ended:
            fault = (
                f"age {after} appears twice"
                if after == before
                else f"age {before + 1} is missing or overlaps"
            )
            fix = (
                table.groups_hint([key, *table.find("sex|gender")])
                or "Give one row for each age, or add a column Year or Sex"
            )
            raise InputError(f"{table.where(row, key)}: {fault}. {fix}")
    return [entry[0] for entry in entries], [entry[1] for entry in entries], entries[-1][2]


def _rates(
    table: Table,
    kind: str,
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
    if kind == "either":
        kind = "lives" if 2 * np.sum(np.diff(values) < 0) > len(values) and values[0] >= 1 else "rates"

    def refuse(bad: Array, fault: str) -> None:
        if bad.any():
            k = bad.argmax()
            raise InputError(f"{table.where(rows[k], column, f'age {ages[k]}')}: {values[k]:g} {fault}")

    if kind == "rates":
        refuse((values < 0) | (values > 1), "is not a probability. Give q(x) as a fraction from 0 to 1")
        if len(values) > 10 and ages[-1] > 70 and np.all(np.diff(values[-10:]) < 0):
            refuse(
                np.arange(len(values)) == len(values) - 1,
                "falls with age, as survival does. Give q(x), or name it lx",
            )
        rates = np.round(values, 12)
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
    return _extended(ages[0], rates, table.sheet.name, remarks)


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

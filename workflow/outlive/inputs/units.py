"""Percent, fraction or price level: inferred only where no other reading is believable."""

import math
import re
from statistics import median

from outlive.core.errors import InputError
from outlive.core.known_returns import look_like_levels
from outlive.core.names import plain
from outlive.core.numbers import Number

PERCENT_NAME = re.compile(
    r"[ _]*([\[(](in |annual )?(%|percent|pct)[\])]|(?<![0-9])(in )?%|(?<=[ _])(pct|percent))$", re.I
)
PRICE_NAME = re.compile(r"(.* )?((adj(usted)?\.? ?)?close|prices?|level|nav)")
GROWTH_NAME = re.compile(r".*\b(growth factors?|(wealth|return) relatives?)\b.*")
#: Codes that data vendors print for a missing value.
MISSING_CODES = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, 999, 999.99, 9999, 99999)
WORDS = {"percent": "percent", "fraction": "fractions", "growth": "growth factors", "price": "price levels"}


def marked_unit(name: str, numbers: list[Number]) -> str | None:
    """The unit that the file itself gives a column."""
    marks = {number.mark for number in numbers}
    if "%" in marks or PERCENT_NAME.search(name):
        return "percent"
    positive = all(number.value > 0 for number in numbers if number.value not in MISSING_CODES)
    if positive and GROWTH_NAME.fullmatch(plain(name)):
        return "growth"
    return "price" if positive and ("$" in marks or PRICE_NAME.fullmatch(plain(name))) else None


def infer_unit(file: str, columns: dict[str, list[float]], per_year: int) -> str:
    """The unit shared by unmarked columns, from the size of a typical year's move."""
    columns = {name: [v for v in values if v and v not in MISSING_CODES] for name, values in columns.items()}
    columns = {name: values for name, values in columns.items() if values}
    if not columns:
        return "fraction"  # all zeros, the same in any unit
    move = {name: median(map(abs, values)) * math.sqrt(per_year) for name, values in columns.items()}
    losses = {name for name, values in columns.items() if min(values) < 0}
    if all(map(look_like_levels, columns.values())):
        return "price"
    longest = max(map(len, columns.values())) / per_year

    # As percent, such moves would be under half a point a year, with losses or for a decade on end.
    if max(move.values()) < 0.45 and (losses or longest >= 10):
        return "fraction"
    # As fractions, such moves would be over 100% a year; and prices are never negative.
    odd = [name for name, values in columns.items() if not _like_percent(values, per_year)]
    if any(move[name] > 1 for name in losses) and not odd:
        return "percent"
    name = (odd or list(columns))[0]
    shown = ", ".join(f"{value:g}" for value in columns[name][:3])
    if name not in losses and 0.8 < median(columns[name]) < 1.3 and max(columns[name]) < 3:
        raise InputError(
            f"{file}, column '{name}': values such as {shown} look like growth factors, where 1.05 is a gain"
            " of 5%. Set `unit` to growth if they are; otherwise to price or percent. Or leave the"
            " column out with `columns`"
        )
    yields = (
        "" if name in losses else " If they are yields, set `meaning` to bill_yield or bond_yield instead."
    )
    raise InputError(
        f"{file}, column '{name}': values such as {shown} do not settle whether this is percent, fractions or"
        f" price levels.{yields} Set `unit` to percent, fraction or price; or leave the column out with"
        " `columns`"
    )


def yield_unit(file: str, name: str, values: list[float]) -> str:
    if max(values, default=0) > 0.5:
        return "percent"
    raise InputError(
        f"{file}, column '{name}': yields that are all below 0.5 could be percent or fractions. Set `unit` to"
        " fraction if 0.05 is 5%, or else to percent"
    )


def _like_percent(values: list[float], per_year: int) -> bool:
    largest, typical = max(map(abs, values)), median(map(abs, values))
    if min(values) < 0:
        return largest * math.sqrt(per_year) >= 1 and typical * math.sqrt(per_year) >= 0.45
    return largest * per_year >= 1.6 and typical * per_year >= 0.45 and typical * per_year < 35

"""Dates as people write them: 1985  198512  1985-12-31  31/12/1985  Dec-85  31 Dec 1985  1985 Q4."""

import datetime
import re
import unicodedata
from typing import NamedTuple

from outlive.core.numbers import Cell

_NAMES = "january february march april may june july august september october november december"
MONTHS = {name[:length]: k for k, name in enumerate(_NAMES.split(), 1) for length in (3, 4, 9)}


class Date(NamedTuple):
    year: int
    month: int = 0  #: 0 where only the year is given
    day: int = 0


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell.value:.15g}{'%' if cell.mark == '%' else ''}"


def parse_date(cell: Cell, order: str = "mdy", serial: bool = False) -> Date | None:
    """The date in a cell, or None. `order` settles 01/02/1985; `serial` allows spreadsheet day numbers."""
    text = cell_text(cell)
    if len(text) > 40:
        return None
    text = unicodedata.normalize("NFKC", re.sub(r"[*†¹²³]+$", "", text)).strip().lower()
    text = re.sub(r"[t ]+\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|utc|[+-]\d\d:?\d\d)?$", "", text)
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|^[a-z]{3,6}day,? |^(mon|tue|wed|thu|fri|sat|sun),? ", "", text)
    if not text.isascii():
        text = re.sub("[年月]", "-", text).rstrip("日-")
    if not text.isascii():
        return None
    if whole := re.fullmatch(r"(\d)[,. ]?(\d{3})([.,]0+)?", text):
        return _checked(int(whole[1] + whole[2]))
    if serial and re.fullmatch(r"[1-6]\d{4}(\.0+)?", text):
        day = datetime.date(1899, 12, 30) + datetime.timedelta(days=float(text))
        return Date(day.year, day.month, day.day)
    if packed := re.fullmatch(r"(\d{4})(\d\d)(\d\d)?(?:\.0+)?", text):
        return _checked(*(int(part) for part in packed.groups() if part))
    if quarter := re.fullmatch(r"(\d{4})[ -]?q([1-4])|q([1-4])[ -]?(\d{4})", text):
        return _checked(int(quarter[1] or quarter[4]), 3 * int(quarter[2] or quarter[3]))
    if re.fullmatch(r"\d{4}[.,]\d|\d{1,2}[.,]\d+|\d+,\d+", text) and not re.fullmatch(r"\d\d\.\d{4}", text):
        return None
    parts = re.split(r"[-/., ]+|(?<=\d)m(?=\d)|(?<=\d)(?=[a-z]{3})|(?<=[a-z]{3})(?=\d)", text.rstrip("."))
    return _from_parts(parts, order) if text[:1].isalnum() else None


def _from_parts(parts: list[str], order: str) -> Date | None:
    named = [MONTHS[part] for part in parts if part in MONTHS]
    digits = [part for part in parts if part.isdigit()]
    if len(parts) not in (2, 3) or len(named) > 1 or len(named) + len(digits) != len(parts):
        return None
    year_first = len(digits[0]) == 4
    year = digits.pop(0 if year_first else -1)
    if len(year) not in (2, 4) or (len(year) == 2 and not named and len(parts) == 2):
        return None
    rest = named + [int(part) for part in digits]
    if not named and not year_first and order == "dmy":
        rest.reverse()
    full = int(year)
    if len(year) == 2:  # the latest such year that is not in the future
        now = datetime.date.today().year
        full = now - (now - full) % 100
    return _checked(full, *rest)


def _checked(year: int, *rest: int) -> Date | None:
    try:
        datetime.date(year, *(*rest, 1, 1)[:2])
    except (ValueError, OverflowError):
        return None
    return Date(year, *rest) if 1000 <= year < 3000 else None


def is_date(cell: Cell) -> bool:
    return bool(parse_date(cell, "mdy") or parse_date(cell, "dmy"))

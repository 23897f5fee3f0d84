"""Numbers as people write them: 1,234.5  1.234,5  4.38%  (4.38)  −4.38  4.38-  $ 12  1e-4."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple


class Number(NamedTuple):
    value: float
    mark: str = ""  #: "%" if written as a percentage (4.38% has the value 4.38), "$" if as money


#: What a cell holds: text, or a number from a format that stores numbers.
Cell = str | Number

MISSING = frozenset(
    ["", "-", "--", "–", "—", ".", "..", "...", "?", "na", "n/a", "n.a.", "nan", "null", "none", "nd"]
)
_SHAPE = re.compile(r"([+-]?) ?([$€£¥]?) ?([+-]?)([0-9.,][0-9.,' ]*?)(e[+-]?[0-9]{1,3})? ?([%$€£¥]?) ?(-?)")
_BODY = {
    ".": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[,' ][0-9]{3})+)(?:\.([0-9]*))?"),
    ",": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[.' ][0-9]{3})+)(?:,([0-9]*))?"),
}
_PLAIN = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")
_SIGNS = str.maketrans({"−": "-", "–": "-", "‒": "-", "‐": "-", "’": "'"})


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and (cell.casefold() in MISSING or (cell.startswith("#") and len(cell) < 10))


def parse_number(cell: Cell, decimal: str = ".") -> Number | None:
    """The finite number in a cell, given the decimal mark, or None."""
    if not isinstance(cell, str):
        return cell if math.isfinite(cell.value) else None
    if decimal == "." and _PLAIN.fullmatch(cell):
        return Number(float(cell))
    if len(cell) > 60 or any(unicodedata.category(sign) == "No" for sign in cell):  # 5² is not 52
        return None
    text = unicodedata.normalize("NFKC", cell).translate(_SIGNS).strip().lower()
    text, bracketed = re.subn(r"^([$€£¥]?) ?\((.*)\) ?(%?)$", r"\1\2\3", text)
    shape = _SHAPE.fullmatch(text.strip())
    if not shape:
        return None
    before, currency, after, body, exponent, suffix, trailing = shape.groups()
    signs = before + after + trailing + ("-" if bracketed else "")
    digits = _BODY[decimal].fullmatch(body)
    if len(signs) > 1 or not digits or not (digits[1] or digits[2]) or (currency and suffix):
        return None
    value = float(f"{signs}{re.sub('[^0-9]', '', digits[1]) or 0}.{digits[2] or 0}{exponent or ''}")
    if not math.isfinite(value):
        return None
    if suffix == "%":
        return Number(value, "%")
    return Number(value, "$" if currency or suffix else "")


def any_number(cell: Cell) -> Number | None:
    """With a decimal point, or failing that a comma."""
    return parse_number(cell, ".") or parse_number(cell, ",")


def is_number(cell: Cell) -> bool:
    return bool(any_number(cell))


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that most cells prove, or None if they all read both ways and it matters, as 1.234 does."""
    votes, doubt = 0, False
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            point, comma = parse_number(cell, "."), parse_number(cell, ",")
            if point and comma and point.mark == "%":  # no percentage is in the thousands
                votes += 1 if abs(point.value) < abs(comma.value) else -1
            else:
                votes += bool(point) - bool(comma)
                doubt = doubt or bool(point and comma)
            if abs(votes) > 200:
                break
    if doubt and not votes:
        return None
    return "," if votes < 0 else "."

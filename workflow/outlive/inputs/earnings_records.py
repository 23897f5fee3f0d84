"""Read a Social Security earnings record: the statement's XML, or the table copied from SSA's site."""

import datetime
import re
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from outlive.core import limits
from outlive.core.errors import InputError
from outlive.inputs.text import decode, read_bytes

YEARS = re.compile(r"((?:19|20)\d\d)(?:[-–]((?:19|20)\d\d))?")
AMOUNT = re.compile(r"\$?(\d{1,3}(,\d{3})+|\d+)(\.\d\d?)?")
#: A cell is the words for a year that is still open, a range of years, or anything up to a separator. A comma
#: separates unless it may stand between thousands.
CELL = re.compile(
    r"not\s+yet\s+recorded|\d{4} [-–] \d{4}|(?:\$ )?(?:[^\s,;|\"]|(?<=\d),(?=\d{1,3}\b))+", re.I
)
SPACED = re.compile(r"(?<![\d,.])\d{1,3}[ \xa0\u202f]\d{3}(?![\d,])")
HEADING = re.compile(r"work|year|taxed|earnings|for|social|security|medicare", re.I)


class Row(NamedTuple):
    first_year: int
    last_year: int
    amount: float | None  #: This is None if the pay is not yet recorded.


class EarningsRecord(NamedTuple):
    rows: list[Row]  #: These are in the order of their years.
    born: datetime.date | None = None
    copied: bool = False  #: Whether it is a copied table, which may have lost whole rows without a trace.

    @property
    def by_year(self) -> dict[int, float | None]:
        """A sum for several years is spread evenly over them."""
        return {
            year: None if amount is None else amount / (last - first + 1)
            for first, last, amount in self.rows
            for year in range(first, last + 1)
        }


def is_pasted(statement: str) -> bool:
    """Say whether this is the record's own text, and not the name of a file."""
    return bool(re.search(r"[\n\t<]|\$ ?\d", statement))


def read_earnings_record(statement: str) -> EarningsRecord:
    """Read the record from its own text, or from the file of that name."""
    if is_pasted(statement):
        return record_of(statement, "the pasted record")
    return record_of(statement_text(read_bytes(Path(statement), limits.YAML_BYTES), statement), statement)


def statement_text(content: bytes, name: str) -> str:
    if content.startswith((b"%PDF", b"PK")):
        raise InputError(f"{name} is neither XML nor text. Download the statement's XML, or copy its table")
    return decode(content, Path(name), None, [])


def record_of(text: str, name: str) -> EarningsRecord:
    record = _from_xml(text, name) if text.lstrip().startswith("<") else _from_table(text, name)
    if not record.rows:
        raise InputError(
            f"{name} has no years with earnings. Download the statement's XML, or copy its table"
        )
    rows = sorted(record.rows, key=lambda row: row.first_year)
    for row, after in pairwise(rows):
        if after.first_year <= row.last_year:
            raise InputError(f"{name} lists {after.first_year} twice. Keep one person's record, once")
    for row in rows:
        if row.last_year < row.first_year:
            raise InputError(f"{name} has the years {row.first_year}–{row.last_year}. Put the earlier first")
    return record._replace(rows=rows)


def _from_xml(text: str, name: str) -> EarningsRecord:
    """Entities and outside files can be declared only in a document type, so none is accepted."""
    if re.search("<!(DOCTYPE|ENTITY)", text, re.I):
        raise InputError(f"{name} declares a document type, which SSA's XML does not. Download it again")
    quoted = re.sub(r"(xmlns:\w+)=([^\s\"'>]+)", r'\1="\2"', text.strip())  # SSA leaves this one unquoted.
    try:
        root = ElementTree.fromstring(quoted)
    except ElementTree.ParseError as error:
        raise InputError(f"{name} is cut short or damaged ({error}). Download it again") from None
    rows = []
    for element in root.iterfind(".//{*}Earnings"):
        first, amount = element.get("startYear", ""), (element.findtext("{*}FicaEarnings") or "").strip()
        years = YEARS.fullmatch(f"{first}-{element.get('endYear', first)}")
        if not years or not (amount == "-1" or AMOUNT.fullmatch(amount)):
            raise InputError(f"{name} has the earnings {amount!r} for the year {first!r}. Download it again")
        rows.append(Row(int(years[1]), int(years[2]), None if amount == "-1" else _dollars(amount)))
    born = (root.findtext(".//{*}DateOfBirth") or "").strip()
    try:
        return EarningsRecord(rows, datetime.date.fromisoformat(born[:10]) if born else None)
    except ValueError:
        raise InputError(f"{name} has the date of birth {born!r}. Download it again") from None


def _dollars(cell: str) -> float:
    return float(re.sub("[$,]", "", cell))


def _from_table(text: str, name: str) -> EarningsRecord:
    """Read a year, its earnings for Social Security, and perhaps those for Medicare, whatever parts them."""
    matches = list(CELL.finditer(text))
    cells = [re.sub(r"\s", "", match[0]).lower() for match in matches]

    def is_amount(k: int) -> bool:
        return k < len(cells) and (cells[k] == "notyetrecorded" or bool(AMOUNT.fullmatch(cells[k])))

    def starts_row(k: int) -> bool:
        """Pay of 2000 with no dollar sign looks like a year, but then it repeats the cell before it."""
        return k < len(cells) and bool(YEARS.fullmatch(cells[k])) and (k == 0 or cells[k] != cells[k - 1])

    def fault(k: int, what: str) -> InputError:
        line = text.count("\n", 0, matches[k].start()) + 1
        return InputError(f"{name}, line {line}: {what}. Copy the whole table again")

    starts = [k for k in range(len(cells)) if starts_row(k) and is_amount(k + 1)]
    for k in range(starts[0] if starts else 0):  # A garbled first row must not pass for a heading.
        if YEARS.fullmatch(cells[k]) and text[: matches[k].start()].rstrip(' "')[-1:] in ("", "\n"):
            raise fault(k, f"the earnings of {cells[k]} are missing or garbled")
    if spaced := SPACED.search(text):
        raise InputError(f"{name} has the amount {spaced[0]!r}. Write it without the space")
    if all(YEARS.fullmatch(cells[k + 1]) for k in starts):
        return EarningsRecord([])
    rows, widths, k = [], set(), starts[0]
    while k < len(cells):
        if HEADING.fullmatch(cells[k]) and k < starts[-1]:  # A new page repeats it.
            k += 1
            continue
        if not (years := YEARS.fullmatch(cells[k])):
            if k > starts[-1] and cells[k][0].isalpha():  # Totals and notes may follow the table.
                break
            raise fault(k, f"{matches[k][0]!r} is neither a year nor a year's earnings")
        if not is_amount(k + 1):
            raise fault(k, f"the earnings of {cells[k]} are missing or garbled")
        amounts = cells[k + 1 : k + (3 if is_amount(k + 2) and not starts_row(k + 2) else 2)]
        dollars = [_dollars(one) for one in amounts if one != "notyetrecorded"]
        widths |= {len(amounts)} if dollars else set()
        if len(widths) > 1 or (dollars and dollars[-1] < dollars[0] and years[1] > "1965"):
            raise fault(k, f"the row of {cells[k]} is cut short, or its columns are out of order")
        amount = None if amounts[0] == "notyetrecorded" else dollars[0]
        rows.append(Row(int(years[1]), int(years[2] or years[1]), amount))
        k += 1 + len(amounts)
    return EarningsRecord(rows, copied=True)

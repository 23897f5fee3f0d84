"""Spreadsheets as grids of cells: .xlsx by openpyxl, .xls by xlrd and .ods by odfdo."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import iterparse

from outlive.core import limits
from outlive.core.errors import InputError
from outlive.core.names import plain, suggestion
from outlive.core.numbers import Cell, Number
from outlive.inputs.cells import UNCALCULATED, Row, Sheet, is_datum, kept_rows, stored_cell

XLS, ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
Pages = dict[str, Callable[[], Sheet]]  #: by title, each read only if it is needed


def read_workbook(content: bytes, path: Path, wanted: str | None) -> Sheet:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        pages = _pages(content, path)
        titles = [title for title in pages if wanted is None or plain(title) == plain(wanted)]
        if not titles:
            raise InputError(f"{path} has no sheet '{wanted}'. {suggestion(str(wanted), pages)}")
        found = {title: pages[title]() for title in titles}
    if len(found) > 1:
        found = {title: sheet for title, sheet in found.items() if _holds_numbers(sheet)}
    if len(found) != 1:
        raise InputError(f"{path} has the sheets {', '.join(found or pages)}. Choose one with `sheet`")
    ((title, sheet),) = found.items()
    return replace(sheet, name=f"{path}, sheet '{title}'")


def _holds_numbers(sheet: Sheet) -> bool:
    return any(
        sum(is_datum(cell) or cell == UNCALCULATED for cell in row.cells) > 1 for row in sheet.rows[:200]
    )


def _pages(content: bytes, path: Path) -> Pages:
    if content.startswith(XLS):
        return _xls(content, path)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(item.file_size for item in archive.infolist()) > 10 * limits.TABLE_BYTES:
        raise InputError(f"{path} unpacks to more than {limits.TABLE_BYTES / 1e8:g} GB. Save only the table")
    return _ods(content, path) if "content.xml" in archive.namelist() else _xlsx(content, path)


def _formatted(value: Any, style: str) -> Cell:
    """A bare % in the format shows the value times 100. A quoted one is a label, and `_%` only a space."""
    style = re.sub(r"[_*].", "", style)
    if "%" in re.sub(r'"[^"]*"|\\.', "", style):
        return stored_cell(value, percent=True)
    found = stored_cell(value)
    return Number(found.value, "%") if "%" in style and isinstance(found, Number) else found


def _xlsx(content: bytes, path: Path) -> Pages:
    import openpyxl
    from openpyxl.utils import coordinate_to_tuple

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)

    def read(page: Any) -> Sheet:
        hidden, uncalculated = set[int](), set[tuple[int, int]]()
        with page._get_source() as source:  # in this mode, openpyxl tells of neither
            for _, node in iterparse(source):
                tag = node.tag.rpartition("}")[2]
                if tag == "col" and node.get("hidden") in ("1", "true"):
                    hidden.update(
                        range(int(node.attrib["min"]) - 1, min(int(node.attrib["max"]), limits.COLUMNS))
                    )
                elif tag == "c" and node.find("{*}f") is not None and node.get("t") != "str":
                    if not node.findtext("{*}v") and node.get("r"):
                        uncalculated.add(coordinate_to_tuple(node.attrib["r"]))
                elif tag == "row":
                    node.clear()

        def cell(source: Any, row: int, column: int) -> Cell:
            if (row, column) in uncalculated:
                return UNCALCULATED
            return _formatted(source.value, source.number_format or "")

        page.reset_dimensions()  # some programs store a wrong size, which would cut the table short
        rows = (
            Row(k, [cell(source, k, column) for column, source in enumerate(cells, 1)])
            for k, cells in enumerate(page.iter_rows(), 1)
        )
        return Sheet("", kept_rows(path, rows), None, frozenset(hidden), book.epoch.year == 1904)

    return {page.title: partial(read, page) for page in book.worksheets}


def _xls(content: bytes, path: Path) -> Pages:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())

    def cell(source: Any) -> Cell:
        if source.ctype == xlrd.XL_CELL_DATE:
            return stored_cell(xlrd.xldate_as_datetime(source.value, book.datemode))
        if source.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(source.value, "#N/A"))
        if source.ctype == xlrd.XL_CELL_BOOLEAN:
            return stored_cell(bool(source.value))
        style = book.format_map.get(book.xf_list[source.xf_index].format_key)
        return _formatted(source.value, (style and style.format_str) or "")

    def read(page: Any) -> Sheet:
        rows = (Row(k + 1, [cell(source) for source in page.row(k)]) for k in range(page.nrows))
        hidden = frozenset(k for k, column in page.colinfo_map.items() if column.hidden)
        return Sheet("", kept_rows(path, rows), None, hidden, bool(book.datemode))

    return {page.name: partial(read, page) for page in book.sheets()}


def _ods(content: bytes, path: Path) -> Pages:
    from odfdo import Document

    body: Any = Document(io.BytesIO(content)).body
    dated_from = body.get_elements("descendant::table:null-date")
    from_1904 = any(str(node.get_attribute("table:date-value")).startswith("1904") for node in dated_from)

    def repeats(node: Any, what: str) -> int:
        return int(node.get_attribute(f"table:number-{what}-repeated") or 1)

    def cell(node: Any) -> Cell:
        kind = node.get_attribute("office:value-type")
        if kind in ("float", "currency", "percentage"):
            return stored_cell(float(node.get_attribute("office:value")), percent=kind == "percentage")
        if kind == "date":
            return str(node.get_attribute("office:date-value"))[:10]
        if kind is None and node.get_attribute("table:formula"):
            return UNCALCULATED
        return stored_cell(" ".join(part.inner_text for part in node.get_elements("text:p")))

    def rows(page: Any) -> Iterator[Row]:
        """A sheet ends in runs of a million empty cells, which must not be spelt out."""
        line = 1
        for row in page.get_elements("descendant::table:table-row"):
            cells, column = list[Cell](), 0
            for node in row.get_elements("table:table-cell|table:covered-table-cell"):
                value, count = cell(node), min(repeats(node, "columns"), limits.COLUMNS + 1)
                if value != "" and len(cells) <= limits.COLUMNS:
                    cells += [""] * (column - len(cells)) + [value] * count
                column = min(column + count, limits.COLUMNS + 1)
            if cells:
                yield from (Row(line + k, cells) for k in range(repeats(row, "rows")))
            line += repeats(row, "rows")

    def read(page: Any) -> Sheet:
        hidden, column = set[int](), 0
        for node in page.get_elements("descendant::table:table-column"):
            end = min(column + repeats(node, "columns"), limits.COLUMNS)
            if node.get_attribute("table:visibility") == "collapse":
                hidden.update(range(column, end))
            column = end
        found = kept_rows(path, rows(page))
        width = max((len(row.cells) for row in found), default=0)
        padded = (Row(row.line, row.cells + [""] * (width - len(row.cells))) for row in found)
        return Sheet("", kept_rows(path, padded), None, frozenset(hidden), from_1904)

    return {
        str(page.get_attribute_string("table:name")): partial(read, page)
        for page in body.get_elements("table:table")
    }

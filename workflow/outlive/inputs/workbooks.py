"""Spreadsheets as grids of cells."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from outlive.core import limits
from outlive.core.errors import InputError
from outlive.core.names import plain, suggestion
from outlive.core.numbers import Cell, Number
from outlive.inputs.cells import Row, Sheet, is_datum, kept_rows, stored_cell


def read_workbook(content: bytes, path: Path, wanted: str | None) -> Sheet:
    import openpyxl

    if (
        sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(content)).infolist())
        > 10 * limits.TABLE_BYTES
    ):
        raise InputError(f"{path} unpacks to more than {limits.TABLE_BYTES / 1e8:g} GB. Save only the table")

    def cell(source: Any) -> Cell:
        style = source.number_format or ""
        if "%" in re.sub(r'"[^"]*"|\\.', "", style):
            return stored_cell(source.value, percent=True)
        found = stored_cell(source.value)
        return Number(found.value, "%") if "%" in style and isinstance(found, Number) else found

    found = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = openpyxl.loadread_workbook(io.BytesIO(content), read_only=True, data_only=True)
        pages = [page for page in book.worksheets if wanted is None or plain(page.title) == plain(wanted)]
        if not pages:
            raise InputError(f"{path} has no sheet '{wanted}'. {suggestion(str(wanted), book.sheetnames)}")
        for page in pages:
            page.reset_dimensions()  # some programs store a wrong size, which would cut the table short
            rows = kept_rows(
                path, (Row(k, [cell(c) for c in cells]) for k, cells in enumerate(page.iter_rows(), 1))
            )
            if len(pages) == 1 or sum(sum(map(is_datum, row.cells)) > 1 for row in rows[:200]):
                found[page.title] = rows
    if len(found) != 1:
        raise InputError(
            f"{path} has the sheets {', '.join(found or book.sheetnames)}. Choose one with `sheet`"
        )
    ((title, rows),) = found.items()
    return Sheet(f"{path}, sheet '{title}'", rows)

"""Any table file as a grid of cells: CSV, TSV, aligned text, a workbook, Parquet or XTbML."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from outlive.core import limits
from outlive.core.errors import InputError
from outlive.core.numbers import Cell
from outlive.inputs.cells import ALIGNED, Row, Sheet, is_datum, kept_rows, require_size
from outlive.inputs.frames import read_parquet
from outlive.inputs.soa import read_xtbml
from outlive.inputs.text import decode, read_bytes
from outlive.inputs.workbooks import XLS, ZIP, read_workbook


def read_sheet(path: Path, sheet: str | None, encoding: str | None, remarks: list[str]) -> Sheet:
    """The file's content decides how it is read, not its name."""
    content = read_bytes(path, limits.TABLE_BYTES)
    if content.startswith((b"PAR1", ZIP, XLS)):
        try:
            return (
                read_parquet(content, path)
                if content.startswith(b"PAR1")
                else read_workbook(content, path, sheet)
            )
        except InputError:
            raise
        except Exception as error:  # the libraries raise a dozen kinds on a damaged file
            raise InputError(
                f"{path} is damaged, has a password, or is not a workbook or Parquet file"
                f" ({type(error).__name__}). Save it again, with no password"
            ) from None
    text = decode(content, path, encoding, remarks)
    if re.match(r"\s*<", text) and "<XTbML" in text[:2000]:
        return read_xtbml(text, path, remarks)
    if re.match(r"\s*(<!doctype|<html|<\?xml|%PDF)", text, re.I):
        raise InputError(f"{path} is a web page or a document, not a table. Copy its table into a CSV file")
    try:
        separator = _separator(text)
        require_size(path, text.count(separator) // (1 + (separator == ALIGNED)) + text.count("\n"))
        rows = kept_rows(path, _split(text, separator))
    except csv.Error as error:
        raise InputError(f"{path} cannot be split into cells ({error}). Look for an unclosed quote") from None
    return Sheet(str(path), rows, separator)


def _separator(text: str) -> str:
    """The separator under which lines fall apart into numbers most cleanly."""
    if declared := re.match(r'"?sep=([\t;,|])"?\n', text, re.I):
        return declared[1]
    sample = "\n".join(text[:200_000].split("\n")[:300])
    scores = {}
    for separator in ("\t", ";", "|", ",", ALIGNED):
        filled = [[cell for cell in row.cells[:50] if cell != ""] for row in _split(sample, separator, False)]
        scores[separator] = sum(sum(map(is_datum, cells)) / len(cells) for cells in filled if len(cells) > 1)
    return next(separator for separator, score in scores.items() if score >= 0.7 * max(scores.values()))


def _split(text: str, separator: str, whole: bool = True) -> Iterator[Row]:
    if separator == ALIGNED:
        yield from _aligned(text.split("\n"))
        return
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if whole and reader.line_num - line > 3 and _swallows_rows(cells, separator):
                raise csv.Error(f"the quote on line {line} runs on to line {reader.line_num}")
            yield Row(line, [" ".join(cell.split()) for cell in cells])
            line = reader.line_num + 1
    except csv.Error:
        if whole:
            raise


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether lines inside quotes are data, as after a stray quote, and not a long note."""
    inner = [line.split(separator) for cell in cells for line in cell.split("\n")[1:]]
    return any(sum(is_datum(part.strip()) for part in parts) >= max(2, len(parts) / 2) for parts in inner)


def _aligned(lines: list[str]) -> Iterator[Row]:
    """Split at spaces; but at runs of spaces where that fits the table, so that names may hold one."""

    def words(line: str) -> list[Cell]:
        line = re.sub(r"(?<=\d) %", "%", re.sub(r"(?<=\d) and (over|older)", "+", line))
        return [word.strip('"') for word in re.findall(r'"[^"]*"|[^ \t]+', line)]

    def phrases(line: str) -> list[Cell]:
        return [phrase.strip('" ') for phrase in re.split(r"\t| {2,}", line.strip()) if phrase.strip()]

    widths: Counter[int] = Counter()
    for line in lines[:300]:
        for cells in (phrases(line), words(line)):
            if len(cells) > 1 and all(map(is_datum, cells[1:50])):
                widths[len(cells)] += 1
                break
    width = max(widths, key=widths.__getitem__, default=0)
    for number, line in enumerate(lines, 1):
        wide = phrases(line)
        yield Row(number, wide if len(wide) == width else words(line))

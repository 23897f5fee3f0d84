"""The Society of Actuaries' tables, from its XTbML or its CSV export, as a grid of q(x) by age alone."""

import re
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from outlive.core.errors import InputError
from outlive.core.names import plain
from outlive.core.numbers import Cell, parse_number
from outlive.inputs.cells import Row, Sheet, is_datum, kept_rows
from outlive.inputs.dates import cell_text

OF_DEATHS = re.compile(r"mortality|cso|life", re.I)  #: These content types are life tables.


class Part(NamedTuple):
    """One of the tables in a file."""

    description: str
    axes: list[str]
    scaling: str
    values: list[list[Cell]]  #: Each is an age and its rate.


def read_xtbml(text: str, path: Path, remarks: list[str]) -> Sheet:
    if "<!DOCTYPE" in text:
        raise InputError(f"{path} declares a document type, which XTbML does not. Download it again")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{path} is damaged XML ({error}). Download it again") from None
    parts = [
        Part(
            table.findtext(".//{*}TableDescription", ""),
            [axis.text or "" for axis in table.iterfind(".//{*}AxisName")]
            + [axis.get("t", "") for axis in table.iterfind(".//{*}Axis[{*}Axis]")],
            table.findtext(".//{*}ScalingFactor", ""),
            [
                [y.get("t", ""), y.text.strip()]
                for y in table.iterfind(".//{*}Y")
                if y.text and y.text.strip()
            ],
        )
        for table in root.findall("{*}Table")
    ]
    return _grid(
        path, root.findtext(".//{*}TableName", ""), root.findtext(".//{*}ContentType", ""), parts, remarks
    )


def from_export(sheet: Sheet, remarks: list[str]) -> Sheet:
    """Return any other sheet as it is. An export has labeled rows about the file and each table."""
    if not sheet.rows or plain(sheet.rows[0].cells[0]) != "table name:":
        return sheet
    blocks: list[list[list[Cell]]] = [[]]
    for row in sheet.rows:
        blocks += [[]] if plain(row.cells[0]) == "table #" else []
        blocks[-1].append([*row.cells, ""])

    def entry(block: list[list[Cell]], label: str) -> list[str]:
        found = next((cells[1:] for cells in block if plain(cells[0]).endswith(f"{label}:")), [])
        return [cell_text(cell) for cell in found if cell != ""]

    parts = [
        Part(
            "".join(entry(block, "table description")),
            entry(block, ">id"),
            "".join(entry(block, "scaling factor")),
            [cells[:2] for cells in block if is_datum(cells[0]) and cells[1] != ""],
        )
        for block in blocks[1:]
    ]
    name, content = ("".join(entry(blocks[0], label)) for label in ("table name", "content type"))
    return _grid(Path(sheet.name), name, content, parts, remarks) if parts else sheet


def _grid(path: Path, name: str, content: str, parts: list[Part], remarks: list[str]) -> Sheet:
    if content.strip() and not OF_DEATHS.search(content):
        raise InputError(f"{path} holds rates of '{content.strip()}', not of death. Choose a mortality table")
    by_age = [part for part in parts if list(map(plain, part.axes)) in (["age"], [])]
    lines: list[list[Cell]] = []
    if not by_age:
        raise InputError(f"{path} has no table by age alone. Choose an aggregate or an ultimate table")
    if len(by_age) < len(parts):
        remarks.append(
            f"{path}: warning: its select rates are left out, and only those by age alone are used"
        )
    for part in by_age:
        if not (scaling := parse_number(part.scaling.strip() or "0")) or scaling.value:
            raise InputError(f"{path}: its rates have a ScalingFactor. Save them as fractions in a CSV file")
        first = parse_number(part.values[0][1]) if part.values else None
        # A table's own description tells those of one file apart; alone, it must agree with the file's name.
        heading = " ".join((part.description if len(by_age) > 1 else f"{name} {part.description}").split())
        lines += [[heading or "table"], ["age", "lx" if first and first.value > 1 else "qx"], *part.values]
    return Sheet(str(path), kept_rows(path, (Row(k, list(cells)) for k, cells in enumerate(lines, 1))))

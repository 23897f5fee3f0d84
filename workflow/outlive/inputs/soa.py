"""The Society of Actuaries' XTbML files, as a grid with a table of q(x) for each table by age alone."""

import re
from pathlib import Path
from xml.etree import ElementTree

from outlive.core.errors import InputError
from outlive.core.numbers import parse_number
from outlive.inputs.cells import Row, Sheet, kept_rows

OF_DEATHS = re.compile(r"mortality|cso|life", re.I)  #: the content types that are life tables


def read_xtbml(text: str, path: Path, remarks: list[str]) -> Sheet:
    if "<!DOCTYPE" in text:
        raise InputError(f"{path} declares a document type, which XTbML does not. Download it again")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{path} is damaged XML ({error}). Download it again") from None
    content = (root.findtext(".//{*}ContentType") or "mortality").strip()
    if not OF_DEATHS.search(content):
        raise InputError(f"{path} holds rates of '{content}', not of death. Choose a mortality table")
    tables, lines = root.findall("{*}Table"), []
    by_age = [
        table for table in tables if _axes(table) in (["age"], []) and len(table.findall(".//{*}Axis")) == 1
    ]
    if not by_age:
        raise InputError(f"{path} has no table by age alone. Choose an aggregate or an ultimate table")
    if len(by_age) < len(tables):
        remarks.append(
            f"{path}: warning: its select rates are left out, and only those by age alone are used"
        )
    for table in by_age:
        scaling = parse_number(table.findtext(".//{*}ScalingFactor") or "0")
        if not scaling or scaling.value:
            raise InputError(f"{path}: its rates have a ScalingFactor. Save them as fractions in a CSV file")
        values = [
            [y.get("t", ""), y.text.strip()] for y in table.iterfind(".//{*}Y") if y.text and y.text.strip()
        ]
        first = parse_number(values[0][1]) if values else None
        title = " ".join((root.findtext(".//{*}TableName") or "").split())
        described = " ".join((table.findtext(".//{*}TableDescription") or "").split())
        # A table's own description tells those of one file apart; alone, it must agree with the file's name.
        heading = described if len(by_age) > 1 else f"{title} {described}"
        lines += [[heading or "table"], ["age", "lx" if first and first.value > 1 else "qx"], *values]
    return Sheet(str(path), kept_rows(path, (Row(k, list(cells)) for k, cells in enumerate(lines, 1))))


def _axes(table: ElementTree.Element) -> list[str]:
    return [(axis.text or "").strip().lower() for axis in table.iterfind(".//{*}AxisName")]

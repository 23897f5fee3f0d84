"""Options of the readers: the same in the config, in a household file and in `outlive check`."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from outlive.core.locations import DATA
from outlive.core.values import Name, Section, Text, Whole, Years, as_list, lower, without_braces


def _input_file(written: str) -> str:
    """The last two steps of the path rule: the working folder, then the shipped data."""
    try:
        path = Path(without_braces(written)).expanduser()
        if path.exists():
            return str(path)
        if path.parent in (Path("data"), Path()) and (DATA / path.name).is_file():
            return str(DATA / path.name)
    except (OSError, RuntimeError):
        pass
    raise ValueError(
        f"there is no file '{written}' beside the file that names it, in the working folder, "
        "or in the shipped data. Correct the path"
    )


InputFile = Annotated[Text, AfterValidator(_input_file)]


def _unit(value: Any) -> Any:
    word = lower(value)
    return {"%": "percent", "fractions": "fraction", "prices": "price"}.get(str(word), word)


def _columns(value: Any) -> Any:
    if value is None or isinstance(value, dict):
        return value
    pairs = [item.items() if isinstance(item, dict) else [(str(item), item)] for item in as_list(value)]
    return {name: column for items in pairs for name, column in items}


class TableOptions(Section):
    sheet: Text | None = Field(None, description="the sheet of a workbook that has several")
    table: Annotated[Whole, Field(ge=1)] | None = Field(
        None, description="which table, from 1, of a file that has several"
    )
    decimal: Literal[".", ","] | None = Field(
        None, description="the decimal mark, '.' or ',', where the file leaves it open"
    )
    encoding: Text | None = Field(None, description="of a text file that is not Unicode or Windows-1252")


class TableSource(TableOptions):
    file: InputFile


class ReturnsSource(TableSource):
    columns: Annotated[dict[Name, Text] | None, BeforeValidator(_columns)] = Field(
        None, description="the columns to use, as a list or as {your name: the file's name}; null for all"
    )
    unit: Annotated[Literal["percent", "fraction", "price"] | None, BeforeValidator(_unit)] = Field(
        None, description="percent, fraction or price; null infers it where that is certain"
    )
    date_order: Annotated[Literal["dmy", "mdy"] | None, BeforeValidator(lower)] = Field(
        None, description="dmy or mdy, where dates like 01/02/2003 leave it open"
    )
    prices_at: Annotated[Literal["start", "end"] | None, BeforeValidator(lower)] = Field(
        None, description="start or end: whether a price opens or closes the period of its date"
    )


class HistorySource(ReturnsSource):
    years: Years | None = Field(None, description="the first and last year to use; null for all")
    join: Annotated[list[ReturnsSource], BeforeValidator(as_list), Field(max_length=100)] = Field(
        [], description="more files, each with options of its own, joined on the common years"
    )


class LifeTableSource(TableSource):
    year: Whole | None = Field(None, description="which year of a file that stacks several")


class ScenarioOptions(TableOptions):
    unit: Annotated[Literal["percent", "fraction"] | None, BeforeValidator(_unit)] = Field(
        None, description="percent, if the file's returns are not fractions"
    )


class ScenarioSource(ScenarioOptions, TableSource):
    pass

"""The dated figures of US law, from data/us_law.yaml. That file explains its format and each figure."""

import functools
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
import yaml
from pydantic import BaseModel, BeforeValidator, RootModel

from outlive.core.arrays import Array
from outlive.core.values import Real, Section
from outlive.household.shipped import LAW
from outlive.inputs.documents import Document
from outlive.inputs.validation import validated

FilingStatus = Literal["single", "joint"]
Schema = TypeVar("Schema", bound=BaseModel)


def _fraction(text: Any) -> Any:
    return float(Fraction(text)) if isinstance(text, str) and "/" in text else text


Number = Annotated[Real, BeforeValidator(_fraction)]


class Figure(Section):
    source: str
    indexed: bool = False
    values: dict[int, Number | list[Number] | dict[FilingStatus, Number | list[Number]] | dict[int, Number]]

    def known_year(self, year: int) -> int:
        """Return the year whose value applies in the given one: the latest so far, or else the first."""
        return max((known for known in self.values if known <= year), default=min(self.values))


def read_law(schema: type[Schema], path: Path) -> Schema:
    """These files are long and our own, so they are read with LibYAML where it is there."""
    content = yaml.load(path.read_bytes(), yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader)
    return validated(schema, content, [Document(path)])


@functools.cache
def figures() -> dict[str, Figure]:
    return read_law(RootModel[dict[str, Figure]], LAW).root


def figure(name: str, year: int, inflation: float = 0.0, status: FilingStatus = "single") -> Any:
    """Return a figure as it stands in that year, in that year's dollars.

    An indexed figure is carried on from its nearest known year at the given rate of inflation.
    """
    found = figures()[name]
    known_year = found.known_year(year)
    value: Any = found.values[known_year]
    if isinstance(value, dict) and status in value:
        value = value[status]
    return np.multiply(value, (1 + inflation) ** (year - known_year)) if found.indexed else value


def table_entry(name: str, year: int, keys: Array | int) -> Any:
    """Look up ages or years of birth in a table. Its first row also serves for any key before it."""
    rows, values = zip(*sorted(figure(name, year).items()), strict=True)
    return np.take(values, np.searchsorted(rows, keys, side="right") - 1, mode="clip")


def tax_law_year(year: int) -> int:
    """Return the year whose published tax brackets are the basis of the given year's."""
    return figures()["brackets"].known_year(year)

"""The keys that describe income, expenses and spending. docs/reference.md explains each."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from outlive.core.values import (
    Money,
    Name,
    Rate,
    Section,
    Share,
    Text,
    Yearly,
    has_period,
    lower,
    means_none,
    yearly,
)
from outlive.household.schema.values import Age


class Recurring(Section):
    """An amount each year, between two ages."""

    amount: Yearly
    name: Name | None = None
    owner: Text | None = None  #: a person's name, or 1 or 2
    from_age: Age | None = None
    until_age: Age | None = None
    indexed: bool = True
    increase: Annotated[Rate, Field(ge=0, le=0.15)] | None = None  #: a fixed rate, in place of `indexed`

    @property
    def follows_prices(self) -> bool:
        return self.indexed and self.increase is None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.until_age is not None and self.until_age <= (self.from_age or 0):
            raise ValueError("until_age is not after from_age, so nothing would be paid. Correct one of them")
        if self.increase is not None and self.indexed and "indexed" in self.model_fields_set:
            raise ValueError("an amount is indexed or rises by a fixed rate, not both. Remove one")
        return self


def _taxed(value: Any) -> Any:
    if value is True or lower(value) in ("true", "yes"):
        return 1.0
    return 0.0 if means_none(value) else value


Taxed = Annotated[Share, BeforeValidator(_taxed)]  #: the share that is ordinary income, given `accounts`


class Income(Recurring):
    survivor: Share = 0.0
    taxed: Taxed = 1.0

    @property
    def is_social_security(self) -> bool:
        return "socialsecurity" in "".join(filter(str.isalpha, (self.name or "").casefold()))


class Expense(Recurring):
    """Once at `age`, or else each year."""

    age: Age | None = None

    @model_validator(mode="before")
    @classmethod
    def _once_or_yearly(cls, keys: Any) -> Any:
        if not isinstance(keys, dict):
            return keys
        recurs = keys.get("from_age") is not None or keys.get("until_age") is not None
        if keys.get("age") is None and not recurs:
            raise ValueError(
                "when is it paid? Add `age` for once, or `from_age` or `until_age` for each year"
            )
        if keys.get("age") is not None and (recurs or has_period(keys.get("amount"))):
            raise ValueError(
                "`age` is for a sum paid once. For one that recurs, use `from_age` and `until_age`"
            )
        return keys


class Windfall(Section):
    age: Age
    amount: Money
    name: Name | None = None
    taxed: Taxed = 0.0


def _essential(value: Any) -> float:
    """A share stays at or below 1, which no yearly amount is."""
    if "%" not in str(value):
        return yearly(value)
    share = yearly(str(value).replace("%", "")) / 100
    if share > 1:
        raise ValueError(f"{value} is more than the spending. Give at most 100%")
    return share


Essential = Annotated[float, BeforeValidator(_essential), Field(ge=0)]


class SpendingChange(Section):
    from_age: Age
    spending: Yearly
    essential: Essential | None = None

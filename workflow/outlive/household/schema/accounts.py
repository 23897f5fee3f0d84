"""The schemas of a household's accounts and taxes. docs/taxes.md explains each key."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from outlive.core.values import Money, Rate, Section, Text, as_list, between, lower, means_none

AccountKind = Literal["taxable", "traditional", "roth"]


def _balances(value: Any) -> Any:
    """Validated here, so that an error is about the form that was written."""
    return TypeAdapter(dict[Text, Money] if isinstance(value, dict) else Money).validate_python(value)


Balances = Annotated[Money | dict[Text, Money], BeforeValidator(_balances)]  #: one sum, or one for each owner


class Accounts(Section):
    taxable: Money = 0.0
    basis: Money | None = None  #: what the taxable holdings cost; by default, what they are worth
    traditional: Balances = 0.0
    roth: Balances = 0.0

    def owners(self, kind: Literal["traditional", "roth"]) -> list[tuple[str | None, float]]:
        """Each balance, with its owner if one was named."""
        balances = getattr(self, kind)
        return list(balances.items()) if isinstance(balances, dict) else [(None, balances)]

    @property
    def total(self) -> float:
        return self.taxable + sum(amount for _, amount in (*self.owners("traditional"), *self.owners("roth")))

    @model_validator(mode="after")
    def _basis_has_an_account(self) -> Self:
        if self.basis and not self.taxable:
            raise ValueError(
                "`basis` is what the holdings of the taxable account cost, and there are none. Add `taxable`,"
                " or remove `basis`"
            )
        return self


def _conversions(value: Any) -> Any:
    if means_none(value):
        return "none"
    return "best" if value is True else lower(value)


class Tax(Section):
    state: Annotated[Rate, between(0, 0.15, "a state's income tax")] = 0.0
    heirs: Rate = Field(0.22, ge=0, le=0.6)  #: on the traditional accounts that they inherit
    conversions: Annotated[Literal["best", "none"], BeforeValidator(_conversions)] = "best"
    dividend_yield: Annotated[Rate, between(0, 0.08, "the dividends of stocks")] = 0.015
    community_property: bool = False
    #: Adjusted gross income two years ago and last year, which sets the first two of Medicare's surcharges.
    past_income: Annotated[list[Money], BeforeValidator(as_list), Field(max_length=2)] = []

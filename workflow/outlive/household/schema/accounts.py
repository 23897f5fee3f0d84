"""The keys that describe accounts and taxes. docs/reference.md explains each."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from outlive.core.values import Money, Rate, Section, Text, as_list, between, lower, means_none
from outlive.household.law.figures import FilingStatus

AccountKind = Literal["taxable", "traditional", "roth"]
ACCOUNT_KINDS: tuple[AccountKind, ...] = get_args(AccountKind)
TAXABLE, TRADITIONAL, ROTH = range(3)  #: These are the positions of the kinds.


def _balances(value: Any) -> Any:
    """Validate one sum or a sum for each owner, so that an error is about the form that was written."""
    return TypeAdapter(dict[Text, Money] if isinstance(value, dict) else Money).validate_python(value)


Balances = Annotated[Money | dict[Text, Money], BeforeValidator(_balances)]


class Accounts(Section):
    taxable: Money = 0.0
    basis: Money | None = None  #: This is the cost basis of the taxable account.
    traditional: Balances = 0.0
    roth: Balances = 0.0

    def owners(self, kind: AccountKind) -> list[tuple[str | None, float]]:
        """List each balance, with its owner if one was named."""
        balances = getattr(self, kind)
        return list(balances.items()) if isinstance(balances, dict) else [(None, balances)]

    @property
    def total(self) -> float:
        return self.taxable + sum(amount for _, amount in (*self.owners("traditional"), *self.owners("roth")))

    @property
    def cost_basis(self) -> float:
        return self.taxable if self.basis is None else self.basis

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
    heirs: Rate = Field(0.22, ge=0, le=0.6)  #: The heirs pay this rate on traditional accounts.
    conversions: Annotated[Literal["best", "none"], BeforeValidator(_conversions)] = "best"
    dividend_yield: Annotated[Rate, between(0, 0.08, "the dividends of stocks")] = 0.015
    community_property: bool = False
    #: The adjusted gross income of two years ago and of last year sets the first two years' IRMAA.
    past_income: Annotated[list[Money], BeforeValidator(as_list), Field(max_length=2)] = []
    past_status: Annotated[FilingStatus | None, BeforeValidator(lower)] = None  #: That of those two returns.
    sole_beneficiary: bool = True  #: Whether each spouse inherits all of the other's retirement accounts.

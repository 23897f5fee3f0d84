"""The keys that describe accounts and taxes. docs/reference.md explains each."""

import re
from typing import Annotated, Any, Literal, NamedTuple, Self, get_args

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from outlive.core.errors import Conflict
from outlive.core.names import suggestion
from outlive.core.values import Money, Rate, Section, Share, Text, Yearly, as_list, between, lower, means_none
from outlive.household.law.accounts import KINDS, Treatment
from outlive.household.law.figures import FilingStatus
from outlive.household.law.states import states
from outlive.household.schema.values import Age

AccountKind = Literal["taxable", "traditional", "roth"]
ACCOUNT_KINDS: tuple[AccountKind, ...] = get_args(AccountKind)
WHERE_TO_ENTER = {
    "hsa|health": "If an HSA will pay medical bills, add it to `roth`. Otherwise add it to `traditional`",
    "roth": "Add it to `roth`",
    "inherit": "Enter an inherited IRA's yearly distributions under `income`",
    "40[13]|457|ira|tsp|sep|simple|deferred|pre.?tax": "Add it to `traditional`",
    "broker|cash|bank|saving|checking|cds?$|bond|money|trust": "Add it to `taxable`, and its cost to `basis`",
    "529|college": "Leave out money that is set aside for others",
    "annuit": "Enter it under `annuities_owned`",
    "pension": "Enter it under `income`",
    "home|house": "Enter its equity as `home`",
}


def _balances(value: Any) -> Any:
    """Validate one sum or a sum for each owner, so that an error is about the form that was written."""
    return TypeAdapter(dict[Text, Money] if isinstance(value, dict) else Money).validate_python(value)


Balances = Annotated[Money | dict[Text, Money], BeforeValidator(_balances)]


class Row(NamedTuple):
    """One account, or all of one person's of a kind."""

    kind: str  #: It is a key of `law.accounts.KINDS`.
    owner: int
    balance: float

    @property
    def treatment(self) -> Treatment:
        return KINDS[self.kind]


class Accounts(Section):
    taxable: Money = 0.0
    basis: Money | None = None  #: This is the cost basis of the taxable account.
    stocks: Share | None = None  #: The taxable account holds this share in stocks today.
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

    @model_validator(mode="before")
    @classmethod
    def _known_kinds(cls, keys: Any) -> Any:
        for key in keys if isinstance(keys, dict) else []:
            for pattern, hint in WHERE_TO_ENTER.items():
                if key not in cls.model_fields and re.search(pattern, str(key), re.I):
                    raise Conflict((key,), f"there is no such kind of account. {hint}")
        return keys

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
    if value is True or lower(value) == "best":
        return "best"
    try:
        return TypeAdapter(Yearly).validate_python(value) or "none"
    except ValueError:
        raise ValueError(f"{value!r} will not do. Write `best`, `none`, or an amount for each year") from None


FlatRate = Annotated[Rate, between(0, 0.15, "a state's income tax")]


def _state(value: Any) -> Any:
    """Return a state's postal code, given that or its name, or else a flat rate."""
    if means_none(value) or not (isinstance(value, str) and re.match(r"\s*[^\W\d]", value)):
        return TypeAdapter(FlatRate).validate_python(0 if means_none(value) else value)
    names = {state.name.casefold(): code for code, state in states().states.items()}
    codes = names | {code.casefold(): code for code in names.values()} | {"washington dc": "DC"}
    if code := codes.get(" ".join(re.sub("[.,]", "", value).casefold().split())):
        return code
    raise ValueError(
        f"{value!r} is not a state. Write its name, its code, or a flat rate. {suggestion(value, names)}"
    )


class Tax(Section):
    state: Annotated[float | str, BeforeValidator(_state)] = 0.0
    local: Annotated[Rate, between(0, 0.06, "a local income tax")] = 0.0
    heirs: Rate = Field(0.22, ge=0, le=0.6)  #: The heirs pay this rate on traditional accounts.
    conversions: Annotated[Literal["best", "none"] | float, BeforeValidator(_conversions)] = "best"
    convert_until: Age | None = None
    dividend_yield: Annotated[Rate, between(0, 0.08, "the dividends of stocks")] = 0.015
    community_property: bool | None = None  #: By default it follows the state.
    #: The adjusted gross income of two years ago and of last year sets the first two years' IRMAA.
    past_income: Annotated[list[Money], BeforeValidator(as_list), Field(max_length=2)] = []
    past_status: Annotated[FilingStatus | None, BeforeValidator(lower)] = None  #: That of those two returns.
    sole_beneficiary: bool = True  #: Whether each spouse inherits all of the other's retirement accounts.
    payroll: bool = True
    same_mix: bool = False  #: Whether every account holds the same mix, and rebalancing is free of tax.

    @model_validator(mode="after")
    def _keys_have_an_effect(self) -> Self:
        if self.convert_until is not None and isinstance(self.conversions, str):
            raise Conflict(
                ("convert_until",), "this ends a set amount of `conversions`. Give one, or remove it"
            )
        if self.local and not (isinstance(self.state, str) and states().states[self.state].rates):
            raise Conflict(
                ("local",), "this needs a `state` that taxes income. Name it, or add to a flat rate"
            )
        return self

"""The schemas of the parts of a household. docs/household.md explains each key."""

import filecmp
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from outlive.core import limits
from outlive.core.values import (
    Money,
    Name,
    Rate,
    Real,
    Section,
    Sex,
    Share,
    Text,
    Whole,
    Yearly,
    as_list,
    between,
    has_period,
    lower,
    means_none,
    whole,
    whole_weights,
    yearly,
)
from outlive.household.schema.accounts import AccountKind
from outlive.household.shipped import USUAL_TABLE, USUAL_TABLE_YEAR
from outlive.inputs.options import HistorySource, InputFile, LifeTableSource

Age = Annotated[Whole, Field(ge=0, le=limits.OLDEST_AGE)]
Year = Annotated[Whole, Field(ge=1900, le=2200)]
Listed = BeforeValidator(as_list)


class HouseholdHistory(HistorySource):
    file: InputFile = "data/us_1928.csv"


class HouseholdMortality(LifeTableSource):
    file: InputFile = f"data/{USUAL_TABLE.name}"
    improvement: bool | None = None  #: whether mortality keeps falling; by default, for the usual table only
    base_year: Year | None = None  #: the year that the table describes

    @property
    def projected_from(self) -> int | None:
        """The table's year, if falling mortality is projected from it."""
        usual = filecmp.cmp(self.file, USUAL_TABLE, shallow=False)
        if self.improvement is False or not (usual or self.improvement or self.base_year):
            return None
        return self.base_year or (USUAL_TABLE_YEAR if usual else self.year)

    @model_validator(mode="after")
    def _has_a_year(self) -> Self:
        if self.improvement and not self.projected_from:
            raise ValueError("projecting this table needs its year. Add one, such as base_year: 2020")
        return self


RealReturn = Annotated[Rate, between(-0.1, 0.15, "a compound return after inflation")]


class Market(Section):
    """What is left out comes from `file`."""

    file: InputFile = "data/market.yaml"
    real_returns: dict[Text, RealReturn] = {}
    inflation: Annotated[Rate, between(-0.05, 0.2, "long-run inflation")] | None = None
    annuity_yield: Annotated[Rate, between(0, 0.2, "the yield that prices annuities")] | None = None
    block_years: Annotated[Whole, Field(ge=1, le=limits.HORIZON)] | None = None
    uncertainty: Annotated[Real, Field(ge=0, le=3)] | None = None
    tips_uncertainty: Annotated[Rate, between(0, 0.03, "the uncertainty of the real yield")] | None = None


EARLIEST_CLAIM, LATEST_CLAIM = 62, 70


def _claim(value: Any) -> Any:
    if lower(value) == "best":
        return "best"
    if not str(value).strip().isdecimal() or not EARLIEST_CLAIM <= whole(value) <= LATEST_CLAIM:
        raise ValueError(f"{value!r} is not an age to claim at. Write `best`, or a whole age from 62 to 70")
    return whole(value)


class SocialSecurity(Section):
    """A benefit still to be claimed, or one that is being paid."""

    pia: Yearly | None = None  #: the benefit at full retirement age
    claim: Annotated[int | Literal["best"], BeforeValidator(_claim)] | None = None
    receiving: Yearly | None = None
    claimed: Annotated[Real, Field(ge=EARLIEST_CLAIM, le=LATEST_CLAIM)] | None = None

    @model_validator(mode="after")
    def _one_or_the_other(self) -> Self:
        if (self.pia is None) == (self.receiving is None):
            raise ValueError(
                "give `pia`, the benefit at full retirement age, or `receiving`, the benefit paid now."
                " Keep just one"
            )
        if self.pia is not None and self.claimed is not None:
            raise ValueError("`claimed` goes with `receiving`. With `pia`, write `claim`")
        if self.receiving is not None and self.claim is not None:
            raise ValueError("`claim` goes with `pia`. With `receiving`, give the age as `claimed`")
        return self


class Work(Section):
    earnings: Yearly
    until_age: Age


class Person(Section):
    age: Whole = Field(ge=18, le=limits.OLDEST_AGE)
    sex: Sex
    name: Name | None = None
    health: Real = Field(1.0, ge=0.1, le=20)  #: multiplies the force of mortality
    mortality: HouseholdMortality | None = None
    social_security: SocialSecurity | None = None
    work: Work | None = None

    @model_validator(mode="after")
    def _ages_fit(self) -> Self:
        if self.work and self.work.until_age <= self.age:
            raise ValueError(
                f"work ends at {self.work.until_age}, which has passed. Raise it, or remove `work`"
            )
        benefit = self.social_security
        if benefit and benefit.receiving is not None:
            if self.age < EARLIEST_CLAIM:
                raise ValueError(
                    "retirement benefits start at 62. Enter a disability or survivor's benefit under `income`"
                )
            if (benefit.claimed or 0) >= self.age + 1:
                raise ValueError(
                    f"Social Security cannot have been claimed at {benefit.claimed:g} by someone of"
                    f" {self.age}. For a future claim, give `pia` and `claim`"
                )
        return self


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


class AnnuityTerms(Section):
    name: Name | None = None
    payout: Annotated[Rate, Field(gt=0)] | None = None  #: the first year's, per dollar of premium
    increase: Rate = Field(0.0, ge=0, le=0.1)
    indexed: bool = False
    from_age: Age | None = None
    buy_at: Age | None = None
    owner: Text | None = None
    joint: bool | None = None
    survivor: Share | None = None
    max_share: Share = 1.0
    guaranteed_years: Whole = Field(0, ge=0, le=40)
    cash_refund: bool = False
    account: Annotated[AccountKind | Literal["best"], BeforeValidator(lower)] = "best"  #: which pays first
    # Used only to price an annuity that has no quote.
    interest: Annotated[Rate, Field(gt=-0.05, le=0.2)] | None = None
    real_interest: Annotated[Rate, Field(gt=-0.05, le=0.2)] | None = None
    load: Rate = Field(0.0, ge=0, le=0.5)
    buyer_mortality: Annotated[Real, Field(ge=0.1, le=5)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.indexed and self.increase:
            raise ValueError("an annuity is indexed or rises by a fixed rate, not both. Remove one")
        if self.from_age and self.from_age < (self.buy_at or 0):
            raise ValueError("an annuity cannot pay before it is bought. Raise from_age, or lower buy_at")
        if self.joint is False and self.survivor:
            raise ValueError("a single-life annuity pays no survivor. Remove `survivor`, or set joint: true")
        if self.cash_refund and self.guaranteed_years:
            raise ValueError("an annuity has a guaranteed period or a cash refund, not both. Remove one")
        if self.cash_refund and (self.indexed or 0 < (self.survivor or 0) < 1):
            raise ValueError(
                "a cash refund is not modelled for an annuity that is indexed or pays a survivor in part."
                " Use guaranteed_years instead"
            )
        return self


class Baseline(Section):
    weights: dict[Text, Share]

    @model_validator(mode="after")
    def _whole(self) -> Self:
        whole_weights(self.weights)
        return self

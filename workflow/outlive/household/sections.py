"""The schemas of the parts of a household. docs/household.md explains each key."""

import filecmp
from typing import Annotated, Self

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
    as_list,
    between,
)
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


class Person(Section):
    age: Whole = Field(ge=50, le=limits.OLDEST_AGE)
    sex: Sex
    name: Name | None = None
    health: Real = Field(1.0, ge=0.1, le=20)  #: multiplies the force of mortality
    mortality: HouseholdMortality | None = None


class Income(Section):
    amount: Money
    name: Name | None = None
    owner: Text | None = None  #: a person's name, or 1 or 2
    from_age: Age | None = None
    until_age: Age | None = None
    indexed: bool = True
    survivor: Share = 0.0

    @model_validator(mode="after")
    def _ages_in_order(self) -> Self:
        if self.until_age is not None and self.until_age <= (self.from_age or 0):
            raise ValueError("until_age is not after from_age, so nothing would be paid. Correct one of them")
        return self


class SpendingChange(Section):
    from_age: Age
    spending: Money


class Expense(Section):
    age: Age
    amount: Money
    name: Name | None = None


class AnnuityTerms(Section):
    payout: Annotated[Rate, Field(gt=0)] | None = None  #: the first year's, per dollar of premium
    increase: Rate = Field(0.0, ge=0, le=0.1)
    indexed: bool = False
    from_age: Age | None = None
    owner: Text | None = None
    joint: bool | None = None
    survivor: Share | None = None
    max_share: Share = 1.0
    guaranteed_years: Whole = Field(0, ge=0, le=40)
    cash_refund: bool = False
    # Used only to price an annuity that has no quote.
    interest: Annotated[Rate, Field(gt=-0.05, le=0.2)] | None = None
    real_interest: Annotated[Rate, Field(gt=-0.05, le=0.2)] | None = None
    load: Rate = Field(0.0, ge=0, le=0.5)
    buyer_mortality: Annotated[Real, Field(ge=0.1, le=5)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.indexed and self.increase:
            raise ValueError("an annuity is indexed or rises by a fixed rate, not both. Remove one")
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
        if abs(sum(self.weights.values()) - 1) > 1e-3:
            raise ValueError(f"the weights total {sum(self.weights.values()):.1%}. Make them total 100%")
        return self

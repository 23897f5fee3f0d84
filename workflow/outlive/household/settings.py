"""The schema of a household. docs/household.md explains each key."""

import datetime
import filecmp
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from outlive.core import limits
from outlive.core.locations import DATA
from outlive.core.values import (
    Bounds,
    Money,
    Name,
    Rate,
    Real,
    Section,
    Sex,
    Share,
    Shift,
    Text,
    Whole,
    as_list,
    between,
    defaults,
    lower,
)
from outlive.inputs.options import HistorySource, InputFile, LifeTableSource
from outlive.store.provenance import named_files

USUAL_TABLE, USUAL_TABLE_YEAR = DATA / "ssa_period_2023.csv", 2023
IMPROVEMENT, ANNUITANTS, USUAL_MARKET = (
    DATA / "ssa_improvement.csv",
    DATA / "iam_2012.csv",
    DATA / "market.yaml",
)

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


def _market(value: Any) -> Any:
    if lower(value) == "history":
        return "history"
    if not isinstance(value, dict | Market):
        raise ValueError(f"{value!r} is not a market. Write `history`, or values such as {{inflation: 3%}}")
    return Market.model_validate(value)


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


def _no_annuity(value: Any) -> Any:
    return {"max_share": 0} if value is False or lower(value) in ("none", "no", "false") else value


class Household(Section):
    name: Name = "household"
    year: Year  #: the plan's first
    people: Annotated[list[Person], Listed] = Field(min_length=1, max_length=2)
    savings: Money
    spending: Money = Field(gt=0)
    spending_changes: Annotated[list[SpendingChange], Listed] = []
    expenses: Annotated[list[Expense], Listed] = []
    survivor_spending: Rate = Field(0.75, gt=0, le=1)
    income: Annotated[list[Income], Listed] = []
    annuity: Annotated[AnnuityTerms, BeforeValidator(_no_annuity)] = defaults()
    risk: Rate = Field(0.05, ge=0, lt=1)
    fees: Rate = Field(0.0, ge=0, lt=1)
    bounds: Bounds = {}
    baseline: Baseline | None = None
    market: Annotated[Market | Literal["history"], BeforeValidator(_market)] = defaults()
    history: HouseholdHistory = defaults()
    mortality: HouseholdMortality = defaults()
    inflation: Annotated[Rate, Field(gt=-0.2, le=1)] | None = None  #: fixed, in place of the history's
    shift: Shift | dict[Text, Shift] = 0.0
    stress_shift: Shift = Field(-0.02, le=0)
    block_years: Whole = Field(5, ge=1, le=limits.HORIZON)
    paths: Whole = Field(10_000, ge=100, le=200_000)
    confirmed: Annotated[
        list[
            Annotated[
                Literal["savings", "spending", "income", "annuity", "fees", "risk", "market"],
                BeforeValidator(lower),
            ]
        ],
        Listed,
    ] = []

    @model_validator(mode="before")
    @classmethod
    def _this_year(cls, keys: Any) -> Any:
        """Set, and not a default, so that the year is part of a stored plan's identity."""
        return {"year": datetime.date.today().year} | keys if isinstance(keys, dict) else keys

    @property
    def files(self) -> list[str]:
        """All that a plan reads."""
        shipped = USUAL_TABLE, IMPROVEMENT, ANNUITANTS, USUAL_MARKET
        return list(dict.fromkeys([*named_files(self), *map(str, shipped)]))

    def person(self, owner: str | None) -> int:
        """Which of the people an `owner` means; the first by default."""
        for k, person in enumerate(self.people):
            if owner is None or owner.casefold() in (str(k + 1), (person.name or "").casefold()):
                return k
        raise ValueError(
            f"the owner '{owner}' is none of the people. Give a person's name, or 1 for the first"
        )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for owner in (self.annuity.owner, *(income.owner for income in self.income)):
            self.person(owner)
        names = [person.name.casefold() for person in self.people if person.name]
        if len(set(names)) < len(names):
            raise ValueError("both people have the same name. Change one")
        if len(self.people) == 1 and (self.annuity.joint or self.annuity.survivor):
            raise ValueError(
                "a joint annuity needs two people. Add the second, or remove `joint` and `survivor`"
            )
        if (
            len(self.people) == 2
            and self.annuity.payout
            and self.annuity.joint is None
            and self.annuity.survivor is None
        ):
            raise ValueError(
                "does the annuity's quote cover one life or both? Add joint: true or joint: false to it"
            )
        if (
            self.inflation is not None
            and isinstance(self.market, Market)
            and self.market.inflation is not None
        ):
            raise ValueError("`inflation` fixes the rate, and `market.inflation` sets its mean. Keep one")
        if len({change.from_age for change in self.spending_changes}) < len(self.spending_changes):
            raise ValueError("two spending_changes start at the same age. Keep one")
        for expense in self.expenses:
            if expense.age < self.people[0].age:
                raise ValueError(
                    f"the expense at age {expense.age} is in the past. Ages are those of the first person"
                )
        return self

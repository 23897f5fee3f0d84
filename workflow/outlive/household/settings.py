"""The schema of a household. docs/household.md explains each key."""

import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from outlive.core import limits
from outlive.core.values import (
    Bounds,
    Money,
    Name,
    Rate,
    Section,
    Shift,
    Text,
    Whole,
    defaults,
    lower,
)
from outlive.household.sections import (
    AnnuityTerms,
    Baseline,
    Expense,
    HouseholdHistory,
    HouseholdMortality,
    Income,
    Listed,
    Market,
    Person,
    SpendingChange,
    Year,
)
from outlive.household.shipped import SHIPPED
from outlive.store.provenance import named_files


def _market(value: Any) -> Any:
    if lower(value) == "history":
        return "history"
    if not isinstance(value, dict | Market):
        raise ValueError(f"{value!r} is not a market. Write `history`, or values such as {{inflation: 3%}}")
    return Market.model_validate(value)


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
        return list(dict.fromkeys([*named_files(self), *map(str, SHIPPED)]))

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

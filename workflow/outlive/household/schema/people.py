"""The keys that describe a person: mortality, Social Security and work. docs/reference.md explains each."""

import filecmp
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from outlive.core import limits
from outlive.core.values import Name, Real, Section, Sex, Whole, Yearly, lower, whole
from outlive.household.law.social_security import EARLIEST_CLAIM, LATEST_CLAIM
from outlive.household.schema.values import Age, Year
from outlive.household.shipped import USUAL_TABLE, USUAL_TABLE_YEAR
from outlive.inputs.options import InputFile, LifeTableSource


class HouseholdMortality(LifeTableSource):
    file: InputFile = f"data/{USUAL_TABLE.name}"
    improvement: bool | None = (
        None  #: Whether mortality keeps falling. By default it does in the usual table.
    )
    base_year: Year | None = None  #: The table describes this year.

    @property
    def projected_from(self) -> int | None:
        """This is the table's year, if falling mortality is projected from it."""
        usual = filecmp.cmp(self.file, USUAL_TABLE, shallow=False)
        if self.improvement is False or not (usual or self.improvement or self.base_year):
            return None
        return self.base_year or (USUAL_TABLE_YEAR if usual else self.year)

    @model_validator(mode="after")
    def _has_a_year(self) -> Self:
        if self.improvement and not self.projected_from:
            raise ValueError("projecting this table needs its year. Add one, such as base_year: 2020")
        return self


def _claim(value: Any) -> Any:
    if lower(value) == "best":
        return "best"
    if not str(value).strip().isdecimal() or not EARLIEST_CLAIM <= whole(value) <= LATEST_CLAIM:
        raise ValueError(f"{value!r} is not an age to claim at. Write `best`, or a whole age from 62 to 70")
    return whole(value)


class SocialSecurity(Section):
    """A benefit still to be claimed, or one that is being paid."""

    pia: Yearly | None = None  #: The primary insurance amount is the benefit at full retirement age.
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
    health: Real = Field(1.0, ge=0.1, le=20)  #: This multiplies the force of mortality.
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

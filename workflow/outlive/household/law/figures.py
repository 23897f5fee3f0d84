"""The figures of US law, from the dated file that holds them. That file explains each."""

import functools
from itertools import pairwise
from typing import Annotated, Self, TypeVar

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from outlive.core.arrays import Array
from outlive.core.values import Money, Section, Share
from outlive.household.shipped import LAW
from outlive.inputs.documents import read_document
from outlive.inputs.validation import validated

Entry = TypeVar("Entry")


def _ascending(values: list[float]) -> list[float]:
    if any(low >= high for low, high in pairwise(values)):
        raise ValueError("each figure must be above the one before. Correct the one that is not")
    return values


Steps = Annotated[list[Money], Field(min_length=1), AfterValidator(_ascending)]
TwoSteps = Annotated[Steps, Field(min_length=2, max_length=2)]


def _for_those_born(table: dict[int, Entry], born: int) -> Entry:
    return table[max((first for first in table if first <= born), default=min(table))]


class ByAge(Section):
    first_age: int
    values: list[Annotated[float, Field(gt=0)]] = Field(min_length=1)

    def at(self, ages: Array) -> Array:
        """The first and last values serve for the ages beyond them."""
        return np.take(self.values, ages - self.first_age, mode="clip")


class SocialSecurityLaw(Section):
    full_retirement_age: dict[int, tuple[int, int]]
    earnings_limit: Money
    trust_fund_cut: Share
    trust_fund_cut_from: int

    def full_age(self, born: int) -> float:
        years, months = _for_those_born(self.full_retirement_age, born)
        return years + months / 12


class FixedAmounts(Section):
    benefit_thresholds: TwoSteps
    senior_phase_out: Money
    niit_threshold: Money


class FilingStatus(Section):
    brackets: Steps
    gains_brackets: TwoSteps
    standard_deduction: Money
    senior_addition: Money
    fixed: FixedAmounts


class SeniorDeduction(Section):
    amount: Money
    phase_out: Share
    first_year: int
    last_year: int


class IncomeTaxLaw(Section):
    rates: list[Share]
    gains_rates: tuple[Share, Share]
    benefit_shares: tuple[Share, Share]
    niit_rate: Share
    senior_age: int
    senior_deduction: SeniorDeduction
    single: FilingStatus
    joint: FilingStatus

    @model_validator(mode="after")
    def _a_bracket_for_each_rate(self) -> Self:
        if not len(self.rates) == len(self.single.brackets) == len(self.joint.brackets):
            raise ValueError("the rates and the brackets differ in number. Give a bracket for each rate")
        return self


class MedicareLaw(Section):
    age: int
    surcharges: Steps
    single: Steps
    joint: Steps
    top_tier_fixed_through: int

    @model_validator(mode="after")
    def _a_tier_for_each_surcharge(self) -> Self:
        if not len(self.surcharges) == len(self.single) == len(self.joint):
            raise ValueError("the surcharges and the tiers differ in number. Give a tier for each surcharge")
        return self


class AccountLaw(Section):
    penalty: Share
    penalty_until: float
    rmd_age: dict[int, int]
    rmd_divisors: ByAge

    def first_rmd_age(self, born: int) -> int:
        return _for_those_born(self.rmd_age, born)


class AnnuityLaw(Section):
    qlac_limit: Money
    qlac_latest_start: int
    survivors: ByAge


class Law(Section):
    year: int
    social_security: SocialSecurityLaw
    income_tax: IncomeTaxLaw
    medicare: MedicareLaw
    accounts: AccountLaw
    annuities: AnnuityLaw


@functools.cache
def law() -> Law:
    document = read_document(LAW)
    return validated(Law, document.content, [document])

"""The figures of US law, from the dated file that holds them."""

import functools

from outlive.core.values import Money, Section, Share
from outlive.household.shipped import LAW
from outlive.inputs.documents import read_document
from outlive.inputs.validation import validated


class SocialSecurityLaw(Section):
    full_retirement_age: dict[int, tuple[int, int]]
    earnings_limit: Money
    trust_fund_cut: Share
    trust_fund_cut_from: int

    def full_age(self, born: int) -> float:
        table = self.full_retirement_age
        years, months = table[max((first for first in table if first <= born), default=min(table))]
        return years + months / 12


class Law(Section):
    year: int
    social_security: SocialSecurityLaw


@functools.cache
def law() -> Law:
    document = read_document(LAW)
    return validated(Law, document.content, [document])

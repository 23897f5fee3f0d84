"""One year's tax return, in today's dollars.

`law` is one entry of `schedules`, and `dollar` what a fixed dollar is worth that year.
"""

from typing import Any, NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import compiled, step

Record = Any  #: one entry of a structured array, whose fields Numba reads as attributes


class Income(NamedTuple):
    ordinary: float  #: pay, pensions, traditional withdrawals and conversions
    interest: float  #: and the taxed part of an annuity that was bought with taxable money
    gains: float  #: qualified dividends and long-term gains
    benefits: float  #: Social Security


class Return(NamedTuple):
    taxed_benefits: float
    agi: float
    taxable_income: float
    federal: float
    state: float


@step
def _by_brackets(law: Record, income: float) -> float:
    tax = 0.0
    for k in range(len(law.brackets)):
        tax += law.rate_rises[k] * max(income - law.brackets[k], 0.0)
    return tax


@step
def _taxed_benefits(law: Record, deflator: float, other: float, benefits: float) -> float:
    first, second = deflator * law.benefit_thresholds[0], deflator * law.benefit_thresholds[1]
    half, most, provisional = law.benefit_shares[0], law.benefit_shares[1], other + benefits / 2
    between = half * min(benefits, max(min(provisional, second) - first, 0.0))
    return min(most * benefits, between + most * max(provisional - second, 0.0))


@step
def _deductions(law: Record, deflator: float, agi: float) -> float:
    phased_out = law.senior_phase_out_rate * max(agi - deflator * law.senior_phase_out, 0.0)
    return law.deduction + law.seniors * max(deflator * law.senior_deduction - phased_out, 0.0)


@step
def tax_return(law: Record, deflator: float, income: Income) -> Return:
    other = income.ordinary + income.interest + income.gains
    taxed_benefits = _taxed_benefits(law, deflator, other, income.benefits)
    agi = other + taxed_benefits
    taxable = max(agi - _deductions(law, deflator, agi), 0.0)
    base = max(taxable - income.gains, 0.0)  # gains sit on top of the rest
    lower = max(min(taxable, law.gains_brackets[1]) - max(base, law.gains_brackets[0]), 0.0)
    upper = max(taxable - max(base, law.gains_brackets[1]), 0.0)
    on_gains = law.gains_rates[0] * lower + law.gains_rates[1] * upper
    regular = _by_brackets(law, base)
    if on_gains:
        regular = min(regular + on_gains, _by_brackets(law, taxable))
    niit = law.niit_rate * min(income.interest + income.gains, max(agi - deflator * law.niit_threshold, 0.0))
    state = law.state_rate * max(taxable - taxed_benefits, 0.0)
    return Return(taxed_benefits, agi, taxable, regular + niit, state)


@step
def room_below(law: Record, deflator: float, income: Income, level: float) -> float:
    """The ordinary income that can be added before the taxable income, gains aside, reaches the level.

    Each dollar may bring some Social Security into tax with it. The answer errs a little low where the
    benefits are very small, and may err high while the senior deduction phases out.
    """
    roughly = level + law.deduction + law.seniors * deflator * law.senior_deduction + income.gains
    target = level + _deductions(law, deflator, roughly)
    first, second = deflator * law.benefit_thresholds[0], deflator * law.benefit_thresholds[1]
    half, most, others = law.benefit_shares[0], law.benefit_shares[1], income.gains + income.benefits / 2
    while_half_is_taxed = (target - half * (others - first)) / (1 + half)
    while_most_is_taxed = (target - half * (second - first) - most * (others - second)) / (1 + most)
    total = max(min(target, while_half_is_taxed, while_most_is_taxed), target - most * income.benefits)
    return max(total - income.ordinary - income.interest, 0.0)


@step
def surcharge(law: Record, agi: float) -> float:
    """Medicare's, for one person."""
    total = 0.0
    for k in range(len(law.tiers)):
        if agi <= law.tiers[k]:
            break
        total += law.surcharge_rises[k]
    return total


@compiled
def tax_returns(laws: Array, dollars: Array, incomes: Array) -> Array:
    """For n cases: the fields of `Income` in, (n, 4), and those of `Return` out, (n, 5)."""
    found = np.empty((len(laws), 5))
    for k in range(len(laws)):
        one = tax_return(
            laws[k], dollars[k], Income(incomes[k, 0], incomes[k, 1], incomes[k, 2], incomes[k, 3])
        )
        for field in range(5):
            found[k, field] = one[field]
    return found

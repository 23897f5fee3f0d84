"""One year's federal income tax, following Form 1040, and a state tax at one flat rate.

Amounts are in today's dollars. `law` is a record from `tax_years`, which also explains the `deflator`.
"""

from typing import NamedTuple

from outlive.core.compiled import Record, step


class GrossIncome(NamedTuple):
    ordinary: float  #: Wages, pensions, traditional withdrawals and Roth conversions.
    interest: float  #: This includes the taxed part of an annuity that was bought with taxable money.
    gains: float  #: Qualified dividends and long-term capital gains.
    benefits: float  #: Social Security.


class Form1040(NamedTuple):
    taxable_benefits: float  #: Line 6b.
    agi: float  #: Adjusted gross income, line 11.
    taxable_income: float  #: Line 15.
    tax: float  #: Line 16, plus the alternative minimum tax and the net investment income tax.
    amt: float
    standard: float  #: These two are the deductions, whether or not the return itemizes.
    senior: float


@step
def bracket_tax(law: Record, income: float) -> float:
    """Return the tax on ordinary income by the rate schedules of 26 U.S.C. §1(j)."""
    tax = rate_below = 0.0
    for k in range(len(law.brackets)):
        tax += (law.ordinary_rates[k] - rate_below) * max(income - law.brackets[k], 0.0)
        rate_below = law.ordinary_rates[k]
    return tax


@step
def taxable_benefits(law: Record, deflator: float, other_income: float, benefits: float) -> float:
    """Follow the Social Security Benefits Worksheet of Form 1040 (26 U.S.C. §86)."""
    base, adjusted_base = deflator * law.benefit_thresholds[0], deflator * law.benefit_thresholds[1]
    lower_rate, upper_rate = law.benefit_inclusion_rates[0], law.benefit_inclusion_rates[1]
    provisional_income = other_income + benefits / 2
    first_tier = lower_rate * min(benefits, max(min(provisional_income, adjusted_base) - base, 0.0))
    return min(upper_rate * benefits, first_tier + upper_rate * max(provisional_income - adjusted_base, 0.0))


@step
def standard_deduction(law: Record) -> float:
    """Follow 26 U.S.C. §63."""
    return law.standard_deduction + law.seniors * law.additional_standard_deduction


@step
def senior_deduction(law: Record, deflator: float, agi: float) -> float:
    """Follow Part V of Schedule 1-A."""
    phased_out = law.senior_phase_out_rate * max(agi - deflator * law.senior_phase_out_start, 0.0)
    return law.seniors * max(deflator * law.senior_deduction - phased_out, 0.0)


@step
def itemized_deductions(law: Record, agi: float, medical: float, gifts: float) -> float:
    """Fill in Schedule A with medical expenses (26 U.S.C. §213) and gifts to charity (§170) alone."""
    given = max(min(gifts, law.gift_limit * agi) - law.gift_floor * agi, 0.0)
    return given + max(medical - law.medical_expense_floor * agi, 0.0)


@step
def _tax_on_gains(law: Record, below: float, gains: float) -> float:
    """Gains are stacked on top of the taxable income below them."""
    lower = max(min(below + gains, law.gains_brackets[1]) - max(below, law.gains_brackets[0]), 0.0)
    upper = max(below + gains - max(below, law.gains_brackets[1]), 0.0)
    return law.gains_rates[0] * lower + law.gains_rates[1] * upper


@step
def tentative_minimum_tax(law: Record, income: float, gains: float, regular_ordinary: float) -> float:
    """Follow Form 6251 (26 U.S.C. §55). The rates on gains follow the regular tax's ordinary income."""
    phased_out = law.amt_phase_out_rate * max(income - law.amt_phase_out_start, 0.0)
    base = max(income - max(law.amt_exemption - phased_out, 0.0), 0.0)
    ordinary, rates = max(base - gains, 0.0), law.amt_rates
    tax = rates[0] * ordinary + (rates[1] - rates[0]) * max(ordinary - law.amt_bracket, 0.0)
    return tax + _tax_on_gains(law, regular_ordinary, base - ordinary)


@step
def regular_tax(law: Record, taxable_income: float, gains: float) -> float:
    """Follow the Qualified Dividends and Capital Gain Tax Worksheet (26 U.S.C. §1(h))."""
    ordinary = max(taxable_income - gains, 0.0)
    tax, on_gains = bracket_tax(law, ordinary), _tax_on_gains(law, ordinary, taxable_income - ordinary)
    return min(tax + on_gains, bracket_tax(law, taxable_income)) if on_gains else tax


@step
def form_1040(
    law: Record, deflator: float, income: GrossIncome, medical: float = 0.0, gifts: float = 0.0
) -> Form1040:
    """Fill in the return, with the net investment income tax (NIIT) of Form 8960 (26 U.S.C. §1411)."""
    other_income = income.ordinary + income.interest + income.gains
    benefits = taxable_benefits(law, deflator, other_income, income.benefits)
    agi = other_income + benefits
    standard, senior = standard_deduction(law), senior_deduction(law, deflator, agi)
    usual = standard + min(gifts, deflator * law.gift_deduction)
    itemized = itemized_deductions(law, agi, medical, gifts) if medical or gifts else 0.0
    in_top_bracket = max(agi - senior - law.brackets[-1], 0.0)  # Deductions save less there (§68).
    allowed = itemized - law.itemized_reduction * min(itemized, in_top_bracket)
    taxable_income = max(agi - max(usual, allowed) - senior, 0.0)
    tax, amt = regular_tax(law, taxable_income, income.gains), 0.0
    if agi > law.amt_phase_out_start:  # With the whole exemption, these incomes owe no minimum tax.
        amt_income = agi - (itemized if allowed > usual else usual - standard)
        ordinary = max(taxable_income - income.gains, 0.0)
        amt = max(tentative_minimum_tax(law, amt_income, income.gains, ordinary) - tax, 0.0)
    niit = law.niit_rate * max(min(income.interest + income.gains, agi - deflator * law.niit_threshold), 0.0)
    return Form1040(benefits, agi, taxable_income, tax + amt + niit, amt, standard, senior)


@step
def flat_state_tax(rate: float, federal: Form1040, exempt: float = 0.0) -> float:
    """Tax the federal taxable income at one rate, leaving out Social Security as most states do."""
    return rate * max(federal.taxable_income - federal.taxable_benefits - exempt, 0.0)


@step
def bracket_room(law: Record, deflator: float, income: GrossIncome, ceiling: float) -> float:
    """Return the ordinary income that can be added before taxable income, gains aside, reaches the ceiling.

    This inverts `form_1040`. Each added dollar may bring some Social Security into tax with it. The answer
    errs a little low where the benefits are very small, and may err high while the senior deduction phases
    out.
    """
    likely_agi = ceiling + standard_deduction(law) + senior_deduction(law, deflator, 0.0) + income.gains
    target = ceiling + standard_deduction(law) + senior_deduction(law, deflator, likely_agi)
    base, adjusted_base = deflator * law.benefit_thresholds[0], deflator * law.benefit_thresholds[1]
    lower_rate, upper_rate = law.benefit_inclusion_rates[0], law.benefit_inclusion_rates[1]
    others, first_tier = income.gains + income.benefits / 2, lower_rate * (adjusted_base - base)
    in_first_tier = (target - lower_rate * (others - base)) / (1 + lower_rate)
    in_second_tier = (target - first_tier - upper_rate * (others - adjusted_base)) / (1 + upper_rate)
    total = max(min(target, in_first_tier, in_second_tier), target - upper_rate * income.benefits)
    return max(total - income.ordinary - income.interest, 0.0)

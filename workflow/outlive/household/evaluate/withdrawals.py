"""Describe a plan's withdrawal rule, and what it gains over spending the taxable account first."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from outlive.core.arrays import Array
from outlive.household.engine.holdings import SalesRule
from outlive.household.engine.sources import Sources
from outlive.household.evaluate.ledger import ledger
from outlive.household.evaluate.metrics import Metrics, measure
from outlive.household.evaluate.outcome import Outcome, outcome_on
from outlive.household.model.build import Model
from outlive.household.model.mortality import ALL_ALIVE
from outlive.household.model.scenarios import Lifetimes
from outlive.household.optimize.strategy import fit
from outlive.household.optimize.wealth_scale import WealthScale
from outlive.household.optimize.withdrawal_rule import ceilings_of, phases


class Ceiling(NamedTuple):
    """The taxable income up to which the traditional accounts are drawn, while everyone lives."""

    taxable_income: float | None
    with_gains: bool
    bracket_rate: float
    fills_bracket: bool


class Gain(NamedTuple):
    """What the rule gains over spending the taxable account first, with standard errors."""

    estate: float  #: The gain in the mean estate, after the heirs' tax.
    estate_se: float
    worth: float | None  #: The gain in equivalent wealth, unless that is beyond the scale.
    worth_se: float | None


@dataclass(frozen=True)
class WithdrawalPlan:
    ceilings: dict[int, Ceiling]  #: Each phase's, by its first date.
    order: list[str]  #: The names of the `Sources` that pay the bills.
    income_caps: Array  #: By date, while everyone lives. They keep the premium tax credit.
    sales: SalesRule
    spread: float  #: These two are as in `WithdrawalRule`.
    shared: bool
    conventional: bool  #: Whether the rule is to spend the taxable account first, with no conversions.
    taxable_first: Metrics  #: This is the same plan with that rule, on the same lifetimes.
    taxable_first_tax: Array  #: The tax in each year of its ledger.
    gain: Gain


def withdrawal_plan(
    model: Model, chosen: Outcome, scale: WealthScale, lifetimes: Lifetimes
) -> WithdrawalPlan:
    choice, phase = chosen.choice, phases(model, chosen.choice.claims)
    by_date, ceilings = ceilings_of(model, phase, choice.rule), {}
    for t in np.unique(phase, return_index=True)[1].tolist():
        amount, law = float(by_date.amounts[t, ALL_ALIVE]), model.law[t, ALL_ALIVE]
        rate = float(law.ordinary_rates[np.searchsorted(law.brackets, amount) - 1])
        ceilings[t] = Ceiling(
            None if amount < 0 else amount, bool(by_date.count_gains[t]), rate, amount in law.brackets
        )
    usual = fit(model.without_conversions(), usual_choice := choice._replace(rule=choice.rule.conventional))
    ours, theirs = fit(model, choice).totals(lifetimes), usual.totals(lifetimes)
    taxable_first = outcome_on(model, scale, usual_choice, measure(model, usual, lifetimes))
    estate, utility = ours.estate - theirs.estate, ours.utility - theirs.utility
    gain = Gain(lifetimes.mean(estate), lifetimes.standard_error(estate), None, None)
    if np.isfinite(worth := chosen.gain_over(taxable_first)):
        relative_error = lifetimes.standard_error(utility) / max(abs(lifetimes.mean(utility)), 1e-300)
        gain = gain._replace(worth=worth, worth_se=abs(worth) * relative_error)
    return WithdrawalPlan(
        ceilings=ceilings,
        order=[Sources._fields[source] for source in choice.rule.order],
        income_caps=np.maximum(by_date.income_caps, model.tax_facts.cover["floor"])[:, ALL_ALIVE],
        sales=choice.rule.sales,
        conventional=choice.rule == choice.rule.conventional
        and not model.tax_facts.facts["conversion"].any(),
        spread=choice.rule.spread,
        shared=choice.rule.shared,
        taxable_first=taxable_first.metrics,
        taxable_first_tax=ledger(model, usual).total_tax,
        gain=gain,
    )

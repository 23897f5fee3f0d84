"""What the withdrawal rule gains over spending the taxable account first."""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.core.measures import mean
from outlive.household.engine.statistics import Totals, totals
from outlive.household.evaluate.advice import Advice
from outlive.household.evaluate.ledger import Ledger, ledger
from outlive.household.evaluate.metrics import Metrics, batches, measure
from outlive.household.model.scenarios import Lifetimes
from outlive.household.optimize.strategy import Strategy, fit
from outlive.household.optimize.withdrawal_rule import TAXABLE_FIRST


@dataclass(frozen=True)
class Gain:
    """Over the same plan with the taxable account spent first, on the same lifetimes."""

    result: Metrics  #: of that plan
    ledger: Ledger
    estate: float  #: in the mean estate, after the heirs' tax
    estate_se: float
    worth: float | None  #: as more savings; None if it is beyond those tried
    worth_se: float | None


def _totals(strategy: Strategy, lifetimes: Lifetimes) -> Totals:
    parts: list[Array] = [
        np.array(totals(strategy.cash, strategy.preferences, *batch))
        for batch in batches(strategy, lifetimes)
    ]
    return Totals(*np.hstack(parts))


def gain_over_taxable_first(advice: Advice, lifetimes: Lifetimes) -> Gain:
    usual = fit(advice.model, advice.choice._replace(rule=TAXABLE_FIRST))
    ours, theirs = _totals(advice.strategy, lifetimes), _totals(usual, lifetimes)
    estate, value = mean(ours.estate - theirs.estate), mean(ours.value - theirs.value)
    result = measure(advice.model, usual, lifetimes)
    worth = advice.lead_over(result)
    worth_se = None if worth is None else abs(worth) * value.se / max(abs(value.value), 1e-300)
    return Gain(result, ledger(advice.model, usual), estate.value, estate.se, worth, worth_se)

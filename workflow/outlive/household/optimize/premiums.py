"""The sums that a plan may put into an annuity: round ones, in steps that suit its size."""

from typing import NamedTuple

import numpy as np

from outlive.household.model.build import Model
from outlive.household.model.mortality import state_probabilities
from outlive.household.optimize.strategy import annuity_deflator

STEPS = 20  #: at least, from nothing up to the premium that pays for all the spending
MOST_STEPS = 200


class Premiums(NamedTuple):
    sums: list[float]  #: ascending; none if the annuity cannot be bought
    step: float
    covering: float  #: the premium that would pay for the spending that other income leaves, on average

    def nearest(self, premium: float) -> int:
        return int(np.abs(np.array(self.sums) - premium).argmin())


def round_step(amount: float) -> float:
    """The largest of 1, 2, 2.5 and 5 times a power of ten that is within the amount."""
    power = 10 ** np.floor(np.log10(amount))
    return float(max(size * power for size in (1, 2, 2.5, 5) if size * power <= amount * (1 + 1e-12)))


def premiums(model: Model, offer: int) -> Premiums:
    contract, need = model.offers[offer].contract, model.budget.target - model.net_income(model.usual_claims)
    saved_by_then = np.maximum(-need[: contract.purchase, 0], 0).sum()
    most = float(contract.terms.max_share * (model.household.total_savings + saved_by_then))
    paid = (
        model.offers[offer].payments
        * annuity_deflator(model, contract.purchase, contract.terms.indexed)[:, None]
    )
    chances = state_probabilities(model.transition) * (paid > 0)
    covering = float((chances * np.maximum(need, 0)).sum() / max((chances * paid).sum(), 1e-300))
    step = round_step(max(min(most, max(covering, most / 10)) / STEPS, 100))
    all_of_it = most // min(step, 1000) * min(step, 1000)
    sums = {min(k * step, all_of_it) for k in range(2, MOST_STEPS + 1)} if most >= 2 * step else set()
    return Premiums(sorted(sums), step, covering)

"""The premiums that a plan may pay for an annuity: round sums, in steps that suit its size."""

from typing import NamedTuple

import numpy as np

from outlive.household.model.build import Model
from outlive.household.model.mortality import ALL_ALIVE, state_probabilities

FEWEST_STEPS, MOST_STEPS = 20, 200  #: The fewest lead up to the premium that pays for all the spending.
SMALLEST_PREMIUM = 10_000  #: Few insurers take less (model-recalled).


class Premiums(NamedTuple):
    sums: list[float]  #: These ascend. There are none if the annuity cannot be bought.
    step: float
    covering: float  #: This premium would pay, on average, for all the spending that other income leaves.

    def nearest(self, premium: float) -> int:
        return int(np.abs(np.array(self.sums) - premium).argmin())


def round_step(amount: float) -> float:
    """Return the largest of 1, 2, 2.5 and 5 times a power of ten that is within the amount."""
    power = 10 ** np.floor(np.log10(amount))
    return float(max(size * power for size in (1, 2, 2.5, 5) if size * power <= amount * (1 + 1e-12)))


def premiums(model: Model, index: int) -> Premiums:
    offer, need = model.offers[index], model.budget.target - model.net_income(model.usual_claims)
    saved_by_then = np.maximum(-need[: offer.purchase, ALL_ALIVE], 0).sum()
    most = (
        0.0
        if offer.too_late
        else float(model.largest_premium(index, model.household.total_savings + saved_by_then))
    )
    paid = offer.payments * model.annuity_deflator(offer.purchase, offer.terms.indexed)[:, None]
    weights = state_probabilities(model.transition) * (paid > 0)
    covering = float((weights * np.maximum(need, 0)).sum() / max((weights * paid).sum(), 1e-300))
    step = round_step(max(min(most, max(covering, most / 10)) / FEWEST_STEPS, 100))
    all_of_it = most // min(step, 1000) * min(step, 1000)
    sums = {min(k * step, all_of_it) for k in range(2, MOST_STEPS + 1)} if most >= 2 * step else set()
    least = SMALLEST_PREMIUM * offer.at_market_estimate
    return Premiums(sorted(one for one in sums if one >= least), step, covering)

"""The structured solver: solve with the assets that are likely to be held, and prove the rest needless.

An iteration's cost grows with the square of the assets, and most optima hold about half of them.
"""

import logging
from dataclasses import replace

import numpy as np

from outlive.core.arrays import Array
from outlive.qp.check import check, replay
from outlive.qp.interior_point import iterate
from outlive.qp.pricing import Market, price
from outlive.qp.programme import Answer, Decisions, Prices, Programme

log = logging.getLogger(__name__)

#: With fewer scenarios or assets, choosing costs more than it saves.
FEWEST_SCENARIOS, FEWEST_ASSETS = 60, 5
SAMPLE = 16  #: scenarios and features of the solve that chooses; or a tenth of the scenarios, if more
SAMPLE_AIM = 1e-6  #: of that solve. A holding below this share of the largest is its rounding


def _with_assets(programme: Programme, held: Array) -> Programme:
    return replace(programme, growth=programme.growth[:, :, held])


def _likely_assets(programme: Programme, max_iterations: int) -> Array:
    """At least two, so that there is something to trade."""
    count = max(SAMPLE, len(programme.growth) // 10)
    sample = replace(
        programme, growth=programme.growth[:count], features=programme.features[:count, :, :count]
    )
    holdings = replay(sample, iterate(sample, SAMPLE_AIM, max_iterations).decisions).carried.mean(axis=(0, 1))
    least = min(SAMPLE_AIM * holdings.max(), np.sort(holdings)[-2])
    return ~(holdings < least)  # all of them, if that solve broke down and these are not numbers


def _spread(values: Array, held: Array) -> Array:
    """Over all the assets, with zeros for the others."""
    result = np.zeros((*values.shape[:-1], len(held)))
    result[..., held] = values
    return result


def _for_all_assets(programme: Programme, held: Array, answer: Answer, aim: float) -> tuple[Answer, Array]:
    """And the assets that could not be priced out."""
    part, found, prices = _with_assets(programme, held), answer.decisions, answer.prices
    holding, adjustment = _spread(prices.holding, held), _spread(prices.adjustment, held)
    wanted = np.zeros(len(held), dtype=bool)
    market, scaled = Market.of(part, prices), programme.in_units_of_savings()
    allowed = aim * max(abs(check(part, answer).objective) / programme.savings, 1) / (~held).sum()
    features = programme.features if programme.adjusts else programme.features[:, :, :0]
    for asset in np.flatnonzero(~held):
        if priced := price(programme.growth[:, :, asset], features, scaled.regularisation, market, allowed):
            holding[:, :, asset], adjustment[:, :, asset] = priced
        wanted[asset] = not priced
    decisions = Decisions(
        found.premium, *(_spread(one, held) for one in (found.initial, found.weights, found.sales))
    )
    prices = Prices(holding, adjustment, prices.shortage, prices.monotone)
    return replace(answer, decisions=decisions, prices=prices), wanted


def solve_structured(programme: Programme, aim: float, max_iterations: int) -> Answer:
    """An answer whose error is within twice the `aim`, or else the best that all the assets give."""
    scenarios, _, assets = programme.growth.shape
    held = np.ones(assets, dtype=bool)
    # Pricing relies on the quadratic regulariser.
    if scenarios >= FEWEST_SCENARIOS and assets >= FEWEST_ASSETS and not programme.l1:
        held = _likely_assets(programme, max_iterations)
    while not held.all():
        log.debug("solving with the assets numbered %s", np.flatnonzero(held) + 1)
        part = iterate(_with_assets(programme, held), aim, max_iterations)
        if part.status != "converged":
            break
        with np.errstate(all="ignore"):  # prices that are not numbers fail the check
            answer, wanted = _for_all_assets(programme, held, part, aim)
        if not wanted.any() and check(programme, answer).error <= 2 * aim:
            return answer
        held |= wanted if wanted.any() else True
    return iterate(programme, aim, max_iterations)

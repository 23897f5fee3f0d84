"""A single person's taxed life in a riskless market, written plainly and with none of outlive's code.

It works in the dollars of each year, from 2026, and on many candidate plans at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
RATES = np.array([0.10, 0.12, 0.22, 0.24, 0.32, 0.35, 0.37])
#: These are the published figures of 2026 and of 2027.
BRACKETS = np.array(
    [
        [0, 12_400, 50_400, 105_700, 201_775, 256_225, 640_600, np.inf],
        [0, 12_800, 52_025, 109_125, 208_325, 264_550, 661_375, np.inf],
    ]
)
GAINS_BRACKETS = np.array([[49_450, 545_500], [51_050, 563_200]])
STANDARD, FOR_AGE = np.array([16_100, 16_600]), np.array([2050, 2100])
TIERS = np.array([[109e3, 137e3, 171e3, 205e3, 500e3], [112e3, 141e3, 177e3, 212e3, 500e3]])
SURCHARGES = np.array([[0, 1148.4, 2884.8, 4620, 6355.2, 6936], [0, 1189.2, 2989.2, 4788, 6586.8, 7185.6]])
BENCHMARK, LAST_YEARS_POVERTY_LINE = np.array([7500, 8436]), np.array([15_650, 15_960])
DIVISORS = [24.6, 23.7, 22.9, 22.0, 21.1, 20.2, 19.4, 18.5, 17.7, 16.8, 16.0, 15.2, 14.4, 13.7, 12.9, 12.2]
AGE_CURVE = {60: 2.714, 61: 2.810, 62: 2.873, 63: 2.952, 64: 3.0}
RETURN, INFLATION, HEIRS = 0.05, 0.025, 0.22
AGE, LAST_AGE, CLAIM = 62, 90, 70


class Case(NamedTuple):
    taxable: float
    basis: float
    traditional: float
    spending: float
    benefit: float  #: from the age of claiming
    age: int = AGE
    insured: bool = (
        False  #: whether she lives in North Carolina, and buys health insurance on the marketplace
    )


def indexed(figures: Array, t: int) -> Array:
    return figures[min(t, 1)] * (1 + INFLATION) ** max(t - 1, 0)


def net_premium(t: int, age: int, income: Array) -> Array:
    """Return the national benchmark premium less the credit, as long as the income is above Medicaid's."""
    premium = indexed(BENCHMARK, t) / 1.278 * AGE_CURVE.get(age, 0)
    times_poverty = income / indexed(LAST_YEARS_POVERTY_LINE, t)
    shares = [3.14, 4.19, 6.60, 8.44, 9.96] if t == 0 else [3.23, 4.30, 6.78, 8.66, 10.22]
    share = np.interp(np.floor(100 * times_poverty), [133, 150, 200, 250, 300], shares) / 100
    return np.where(times_poverty > 4, premium, np.minimum(share * income, premium))


def federal_tax(
    t: int, ordinary: Array, interest: Array, gains: Array, benefit: float, age: int = AGE
) -> tuple[Array, Array]:
    """Return the tax and the adjusted gross income."""
    (low, high), senior = indexed(GAINS_BRACKETS, t), age + t >= 65

    def by_brackets(income: Array) -> Array:
        return np.diff(np.minimum(income[:, None], indexed(BRACKETS, t))) @ RATES

    provisional = ordinary + interest + gains + benefit / 2
    half = np.minimum(benefit / 2, np.clip(provisional - 25_000, 0, 9000) / 2)
    agi = (
        provisional
        - benefit / 2
        + np.minimum(0.85 * benefit, half + 0.85 * np.maximum(provisional - 34e3, 0))
    )
    taxable = np.maximum(agi - indexed(STANDARD + senior * FOR_AGE, t), 0)  # The senior deduction has ended.
    base = np.maximum(taxable - gains, 0)
    at_15 = np.maximum(np.minimum(taxable, high) - np.maximum(base, low), 0)
    at_20 = np.maximum(taxable - np.maximum(base, high), 0)
    regular = np.minimum(by_brackets(base) + 0.15 * at_15 + 0.2 * at_20, by_brackets(taxable))
    return regular + 0.038 * np.minimum(interest + gains, np.maximum(agi - 200_000, 0)), agi


def estates(case: Case, plans: Array, rounds: int = 40) -> Array:
    """Return each plan's estate in today's dollars, or -inf where the spending is not met.

    `plans` are (candidates, years, 2), in today's dollars: what leaves the traditional account, and what
    leaves Roth before the taxable account is touched. All but the RMD passes through Roth. What the other
    accounts cannot pay comes from the traditional one, so a plan of zeros spends the taxable account first.
    """
    taxable, basis, traditional, roth = np.outer(
        [case.taxable, case.basis, case.traditional, 0], np.ones(len(plans))
    )
    incomes, failed = [0 * roth, 0 * roth], roth > 0
    for t, age in enumerate(range(case.age, LAST_AGE + 1)):
        prices = (1 + INFLATION) ** t
        rmd = traditional / DIVISORS[age - 75] if age >= 75 else 0 * traditional
        drawn, benefit = (
            np.clip(prices * plans[:, t, 0], rmd, traditional),
            prices * case.benefit * (age >= CLAIM),
        )
        traditional, roth = traditional - drawn, roth + drawn - rmd
        irmaa = (age >= 65) * indexed(SURCHARGES, t)[np.searchsorted(indexed(TIERS, t), incomes[-2])]
        tax, cost = 0 * roth, basis / np.maximum(taxable, 1e-9)
        for _ in range(rounds):
            need = prices * case.spending + irmaa + tax - benefit - rmd
            first = np.clip(prices * plans[:, t, 1], 0, np.clip(need, 0, roth))
            sold = np.minimum(need - first, taxable)
            gains = np.maximum(sold, 0) * np.maximum(1 - cost, 0)
            more = np.clip(need - sold - roth, 0, traditional)
            tax, agi = federal_tax(t, drawn + more, RETURN * (taxable - sold), gains, benefit, case.age)
            income = drawn + more + RETURN * (taxable - sold) + gains
            if case.insured:
                tax += 0.0399 * np.maximum(income - 12_750, 0) + net_premium(t, age, income)
        failed |= case.insured and age < 65 and income <= 1.38 * 15_960 * prices
        failed |= need - sold > roth + more + 1e-3
        basis = basis - sold * np.where(sold > 0, cost, 1) + RETURN * (taxable - sold)
        taxable, roth = (1 + RETURN) * (taxable - sold), (1 + RETURN) * np.maximum(roth - need + sold, 0)
        traditional = (1 + RETURN) * (traditional - more)
        incomes.append(agi)
    return np.where(failed, -np.inf, taxable + roth + (1 - HEIRS) * traditional) / (prices * (1 + INFLATION))


def freely_chosen(case: Case, start: Array, generations: int) -> float:
    """Return the best estate that an evolution strategy finds by changing every year's two figures."""
    rng, best, top = np.random.default_rng(0), start, float(estates(case, start[None])[0])
    for _ in range(generations):
        shape = (400, *start.shape)
        changed = rng.random(shape) < rng.choice([0.03, 0.1, 0.4], (400, 1, 1))
        sizes = case.spending * 10 ** rng.uniform(-2.5, 0, (400, 1, 1))
        moves = changed * sizes * rng.standard_normal(shape)
        gains = estates(case, np.maximum(best + moves, 0), 12) - estates(case, best[None], 12)
        good = moves[np.argsort(-gains)[: max((gains > 0).sum(), 1)]]
        together = np.maximum(best + good.cumsum(axis=0), 0)
        found = estates(case, together)
        if found.max() > top:
            best, top = together[found.argmax()], float(found.max())
    return top

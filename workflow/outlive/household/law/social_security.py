"""Social Security's formulas. A factor is a benefit over the primary insurance amount (PIA).

Ages are in years, and `year` chooses the figures of law.
"""

import numpy as np

from outlive.core.arrays import Array
from outlive.household.law.figures import figure, table_entry

EARLIEST_SURVIVOR_CLAIM, EARLIEST_CLAIM, LATEST_CLAIM = 60, 62, 70  #: 42 U.S.C. §402(e), (a) and (w)


def full_retirement_age(year: int, age: int, survivor: bool = False) -> float:
    """Follow 42 U.S.C. §416(l). For a survivor's benefit it is that of someone born two years earlier."""
    return float(table_entry("full_retirement_months", year, year - age - 2 * survivor) / 12)


def _reduced(year: int, reductions: str, years_early: Array | float) -> Array:
    months, first_months = 12 * np.maximum(years_early, 0), figure("first_reduction_months", year)
    first, further = figure(reductions, year)
    return 1 - first * np.minimum(months, first_months) - further * np.maximum(months - first_months, 0)


def retirement_factor(year: int, claim_age: Array | float, full_age: float) -> Array:
    """Reduce an early claim (20 CFR 404.410(a)), or add delayed retirement credits (20 CFR 404.313)."""
    months_late = 12 * np.maximum(np.minimum(claim_age, LATEST_CLAIM) - full_age, 0)
    credits = months_late * figure("delayed_retirement_credit", year)
    return _reduced(year, "retirement_reductions", full_age - claim_age) + credits


def spousal_factor(year: int, claim_age: float, full_age: float) -> Array:
    """Reduce a spouse's benefit that starts early (20 CFR 404.410(b)). A delay earns nothing."""
    return _reduced(year, "spousal_reductions", full_age - claim_age)


def survivor_factor(year: int, claim_age: Array, full_age: float) -> Array:
    """Reduce a survivor's benefit that starts early (20 CFR 404.410(c)). A delay earns nothing."""
    years_early = np.maximum(full_age - claim_age, 0)
    return 1 - figure("survivor_reduction", year) * years_early / (full_age - EARLIEST_SURVIVOR_CLAIM)


def excess_earnings(year: int, inflation: float, earnings: Array) -> Array:
    """Return the most that the retirement earnings test withholds from a year's benefits (20 CFR 404.430)."""
    limit = figure("earnings_test_limit", year, inflation)
    return figure("earnings_test_rate", year) * np.maximum(earnings - limit, 0)

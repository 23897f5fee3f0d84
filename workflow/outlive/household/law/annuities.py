"""How the law treats an annuity: what an IRA may put into it, and what part of it is free of tax."""

import numpy as np

from outlive.household.law.figures import figure, table_entry
from outlive.household.law.tax_year import FINAL_YEAR, rmd_age


def expected_return_multiple(year: int, *ages: int) -> float:
    """Return the expected years of payments while anyone lives, by 26 CFR 1.72-9.

    That is Table V for one age, and Table VI for two. The exclusion ratio follows from it (26 U.S.C. §72(b)).
    """
    survivors = table_entry("annuitant_survivors", year, np.add.outer(ages, np.arange(121)))
    all_dead = np.prod(1 - survivors[:, 1:] / np.maximum(survivors[:, :1], 1e-300), axis=0)
    return round(FINAL_YEAR + float((1 - all_dead).sum()), 1)


def expected_years(year: int, ages: list[int], owner: int, survivor: float) -> float:
    """Return the expected years of full payments from these ages on, with that share for a survivor."""
    own = expected_return_multiple(year, ages[owner])
    return own + survivor * (expected_return_multiple(year, *ages) - own)


def is_qlac(year: int, age: int, purchase: int, start: int) -> bool:
    """Say whether an IRA can hold the annuity only as a qualifying longevity annuity contract (QLAC).

    That is so if payments are deferred beyond the owner's first RMD (26 CFR 1.401(a)(9)-6(q)). The
    `purchase` and the `start` of payments are counted in years from now.
    """
    return start > max(rmd_age(year, age) - age, purchase)


def ira_premium_limit(year: int, inflation: float, age: int, purchase: int, start: int) -> float:
    """Return the most that one person's traditional accounts may pay for the annuity free of tax."""
    if not is_qlac(year, age, purchase, start):
        return np.inf
    if age + start > figure("qlac_latest_start", year):
        return 0.0
    step = figure("qlac_limit_step", year)
    return float(figure("qlac_limit", year, inflation) // step * step)

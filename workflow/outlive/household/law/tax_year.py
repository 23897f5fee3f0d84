"""The law of each year as a record that compiled code can read.

A record has a field for every figure of data/us_law.yaml that is not a table, so a formula can use a new
figure at once. Indexed figures are in today's dollars. The others are nominal, and a formula multiplies
them by the deflator, which is what a dollar of that year is worth today.
"""

import numpy as np

from outlive.core.arrays import Array
from outlive.core.compiled import record_type
from outlive.household.law.figures import FilingStatus, figure, figures, table_entry
from outlive.household.law.medicare import IRMAA_LOOKBACK

#: These fields follow from the ages of the people on the return. The pairs are by person.
FILER_FIELDS = [
    ("alive", float, 2),
    ("seniors", float),  # How many have the deductions for age.
    ("on_medicare", float),
    ("on_medicare_soon", float),  # How many will be on Medicare when this year's income sets its premiums.
    ("rmd_rate", float, 2),  # The share of a traditional account that must be distributed.
    ("penalized", float, 2),  # This is 1 while a distribution would be early.
]


def rmd_age(year: int, age: int) -> int:
    """Return the age at which required minimum distributions (RMDs) begin, by 26 U.S.C. §401(a)(9)(C)."""
    return int(table_entry("rmd_age", year, year - age))


def tax_years(first_year: int, count: int, inflation: float, ages: list[int], alive: Array) -> Array:
    """Return a record for each of `count` years, for people of these `ages` in the first, if `alive`.

    An indexed figure keeps the real value that it has in the first year, so that it follows the prices of
    every simulated path. Any other figure changes on the dates that the law sets.
    """
    status: FilingStatus = "joint" if alive.sum() == 2 else "single"
    years, columns = range(first_year, first_year + count), {}
    for name, one in figures().items():
        values = [figure(name, first_year if one.indexed else year, inflation, status) for year in years]
        if not isinstance(values[0], dict):
            columns[name] = np.array(values)
    # The top tier of IRMAA loses real value for as long as 42 U.S.C. §1395r(i) fixes it in dollars.
    known = figures()["irmaa_tiers"].known_year(first_year)
    years_fixed = np.maximum(np.minimum(years, columns["irmaa_top_tier_fixed_through"]) - known, 0)
    columns["irmaa_tiers"][:, -1] /= (1 + inflation) ** years_fixed

    fields = [(name, float, column.shape[1:]) for name, column in columns.items()]
    law = np.zeros(count, record_type([*fields, *FILER_FIELDS]))
    for name, column in columns.items():
        law[name] = column
    for k, first_age in enumerate(ages):
        age = first_age + np.arange(count)
        law["alive"][:, k] = alive[k]
        law["seniors"] += alive[k] * (age >= law["senior_age"])
        law["on_medicare"] += alive[k] * (age >= law["medicare_age"])
        law["on_medicare_soon"] += alive[k] * (age + IRMAA_LOOKBACK >= law["medicare_age"])
        divisor = table_entry("rmd_divisors", first_year, age)
        law["rmd_rate"][:, k] = (age >= rmd_age(first_year, first_age)) / divisor
        law["penalized"][:, k] = age < law["early_distribution_age"]
    return law

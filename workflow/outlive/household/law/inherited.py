"""What an heir other than a spouse must take from an inherited IRA (26 CFR 1.401(a)(9)-3 to -5)."""

import numpy as np

from outlive.core.arrays import Array
from outlive.household.law.figures import figure
from outlive.household.law.tax_year import life_expectancy, rmd_age


def deadline(year: int, died: int, eligible: bool) -> int | None:
    """Return the year by whose end all is due. An eligible heir has none (26 U.S.C. §401(a)(9)(H))."""
    if eligible or died < figure("heirs_deadline_since", year):
        return None
    return died + int(figure("heirs_deadline", year))


def heirs_rmd_rates(years: Array, born: int, died: int, owner_born: int | None, last: int | None) -> Array:
    """Return the share that is due in each year, from an heir born in that year who has until the `last`.

    A Roth account has no `owner_born`, since its owner never reaches a required beginning date.
    """
    year = int(years[0])
    divisors = life_expectancy(year, died + 1 - born) - (years - died - 1)
    if begun := owner_born is not None and died - owner_born > rmd_age(year, year - owner_born):
        divisors = np.maximum(divisors, life_expectancy(year, died - (owner_born or 0)) - (years - died))
    rates = (years > died) * (begun or last is None) / np.maximum(divisors, 1)
    return np.where(years >= (last or np.inf), 1.0, rates)

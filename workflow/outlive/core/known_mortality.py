"""Whether rates of death could be those of real people, judged by the shipped life tables."""

import functools
from pathlib import Path

import numpy as np

from outlive.core.arrays import Array
from outlive.core.locations import DATA

POPULATION, ANNUITANTS = DATA / "ssa_period_2023.csv", DATA / "iam_2012.csv"
#: These multiples of the force of mortality bound a real table. The first, of US men today, leaves about ten
#: years at 65, as in the eighteenth century. The second adds about five years to an annuitant's.
HIGHEST, LOWEST = 3.5, 0.55


@functools.cache
def shipped_table(file: Path) -> Array:
    """Read one of the shipped tables by age, once. Its columns go by their headings."""
    return np.genfromtxt(file, delimiter=",", names=True)


def _expectancy(q: Array, multiple: float = 1.0) -> float:
    return float(np.cumprod((1 - q) ** multiple).sum() + 0.5)


def _rises(q: Array) -> bool:
    third = max(len(q) // 3, 1)
    return bool(len(q) < 20 or np.median(q[-third:]) > 1.5 * np.median(q[:third]))


def could_be_rates(ages: Array, values: Array) -> bool:
    """Say whether a column rises with age, within a factor of ten of q(x), despite a few wrong cells."""
    judged = (ages >= 50) & (ages <= 95) & (values > 0) & (values != 1)
    if not judged.any():
        return False
    ages, values = ages[judged], values[judged]
    ratio = np.median(values / shipped_table(POPULATION)["male"][ages])
    return bool(0.1 < ratio < 10) and _rises(values[np.argsort(ages)])


def mortality_doubt(first_age: int, q: Array, sex: str) -> str | None:
    """Say how the table is unlike any real one. A short one passes, and so does a certain age of death."""
    ages = np.arange(max(first_age, 65), min(first_age + len(q), 110))
    rates = q[ages - first_age]
    if len(ages) < 20 or np.isin(q, (0, 1)).all():
        return None
    shortest = _expectancy(shipped_table(POPULATION)["male"][ages], HIGHEST)
    longest = _expectancy(shipped_table(ANNUITANTS)["male" if sex == "male" else "female"][ages], LOWEST)
    if not _rises(rates[:30]):
        seen = f"from {rates[0]:.3g} at {ages[0]} to {rates[19]:.3g} at {ages[19]}"
        return f"goes {seen}, and so does not rise with age as q(x) does. Is it survival, or improvement?"
    if not shortest <= (years := _expectancy(rates)) <= longest:
        return (
            f"leaves {years:.1f} years of life at {ages[0]}, where real populations and annuitants have from"
            f" {shortest:.0f} to {longest:.0f}. Is it in another unit, or projected far ahead?"
        )
    return None

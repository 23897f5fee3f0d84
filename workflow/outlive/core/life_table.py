"""A life table, and the mortality that it gives a person."""

from dataclasses import dataclass

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import InputError

#: A table that reaches this age counts as complete: nobody outlives its last age.
CLOSING_AGE = 110
#: A shorter table that reaches this age is extended when it is read.
EXTENDED_FROM = 85


@dataclass(frozen=True)
class LifeTable:
    """q(x), the chance of dying within a year at exact age x, for consecutive ages."""

    ages: Array
    rates: dict[str, Array]  #: by sex: "male", "female", or "unisex" for a table that names none
    source: str = "the life table"

    def mortality(self, sex: str, age: int, years: int | None = None) -> Array:
        """q from `age` on, for `years` years, or else until nobody is left alive."""
        rates = self.rates.get(sex, self.rates.get("unisex"))
        if rates is None:
            raise InputError(
                f"{self.source} has only {next(iter(self.rates))} lives, and a {sex} table is needed. "
                "Give a file for that sex, or one with both"
            )
        first, last = int(self.ages[0]), int(self.ages[-1])
        if not first <= age <= last:
            raise InputError(f"{self.source} covers ages {first}–{last}, not {age}. Use a table that does")
        rates = rates[age - first :]
        closed = rates[-1] == 1 or last >= CLOSING_AGE
        if not closed and (years is None or years > len(rates)):
            raise InputError(
                f"{self.source} ends at age {last} with people still alive. "
                f"Use a table that reaches age {EXTENDED_FROM} or more, or that ends with q = 1"
            )
        if years is None:
            rates = np.r_[rates[:-1], 1.0]
            return rates[: int(np.argmax(rates == 1)) + 1]
        return np.r_[rates, np.ones(years)][:years]

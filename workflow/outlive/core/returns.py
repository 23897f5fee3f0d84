"""The data that readers produce and the numerical core consumes."""

from dataclasses import dataclass, replace

import numpy as np

from outlive.core.arrays import Array
from outlive.core.errors import InputError


@dataclass(frozen=True)
class History:
    """Nominal calendar-year returns, as fractions."""

    assets: tuple[str, ...]
    years: Array  #: (K,)
    returns: Array  #: (K, N)
    inflation: Array | None = None  #: (K,)
    source: str = "the history"

    def shifted(self, shift: float | Array) -> "History":
        """Add `shift` to the returns. Inflation stays."""
        returns = self.returns + shift
        for k, i in np.argwhere(returns <= -1)[:1]:
            place = f"{self.source}, year {self.years[k]}, column '{self.assets[i]}'"
            raise _total_loss(place, self.returns[k, i], returns[k, i])
        return replace(self, returns=returns)


@dataclass(frozen=True)
class Paths:
    """S equally likely futures of T years. Returns and inflation are fractions."""

    assets: tuple[str, ...]
    returns: Array  #: (S, T, N)
    inflation: Array | None = None  #: (S, T); None where prices are not modelled
    source: str = "the scenarios"

    def __len__(self) -> int:
        return len(self.returns)

    def __getitem__(self, rows: slice) -> "Paths":
        inflation = None if self.inflation is None else self.inflation[rows]
        return replace(self, returns=self.returns[rows], inflation=inflation)

    def shifted(self, shift: float) -> "Paths":
        returns = self.returns + shift
        for s, t, i in np.argwhere(returns <= -1)[:1]:
            place = f"{self.source}, scenario number {s + 1}, t = {t + 1}, column '{self.assets[i]}'"
            raise _total_loss(place, self.returns[s, t, i], returns[s, t, i])
        return replace(self, returns=returns)


def _total_loss(place: str, before: float, after: float) -> InputError:
    return InputError(
        f"{place}: a shift of {after - before:+.4g} turns the return {before:.2%} into {after:.2%}, "
        "a loss of 100% or more. Use a smaller shift (-0.12 takes 12 points off)"
    )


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


#: A table that reaches this age counts as complete: nobody outlives its last age.
CLOSING_AGE = 110
#: A shorter table that reaches this age is extended when it is read.
EXTENDED_FROM = 85
